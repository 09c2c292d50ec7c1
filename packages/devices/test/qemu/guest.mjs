// Runs inside the emulated machine. Emulation is slow, so buffers are large and nothing is timed.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import * as kit from '@pipeloom/testkit';

const { childrenOf, debian, Desk, noise, startUp, until } = kit;
const [HDA, LOOP, DUMMY] = ['pci-0000_00_05.0', 'platform-snd_aloop.0', 'platform-snd_dummy.0'];
const desk = new Desk();
desk.env.PIPELOOM_DEVICE_ROOT = '/';
const rule = (match, props) => `{ matches = [ { ${match} } ] actions = { update-props = { ${props} } } }`;
const RULES = [
  // Emulated floating point can be too slow for the default resampler to keep up with a card.
  rule('node.name = "~alsa_"', 'api.alsa.headroom = 16384, audio.format = S16LE, resample.quality = 0'),
  rule(`node.name = "~alsa_input.${LOOP}"`, 'api.alsa.path = "hw:Loopback,1"'),
  rule(
    `node.name = "alsa_output.${DUMMY}.stereo-fallback"`,
    'priority.driver = 3000, priority.session = 3000',
  ),
];
desk.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${RULES.join(' ')} ]`);
let up = await startUp(desk);
desk.keepRunning();

async function check(name, body) {
  console.log(`\nCHECK ${name}`);
  try {
    await body();
    console.log('PASSED');
  } catch (error) {
    console.log(String(error.stack).slice(0, 1500), error.cause ?? '', up.stderr.slice(-2000));
  }
  await desk.sweep();
}

const names = async (what) =>
  (await desk.pactl('list', 'short', what)).split('\n').map((line) => line.split('\t')[1]);
const named = (what, part) =>
  until(part, async () => (await names(what)).find((name) => name?.includes(part)));
const amixer = (...args) => desk.debian('amixer', '-c', 'Intel', ...args);
const volumeOf = async (sink) => /(\d+)%/.exec(await desk.pactl('get-sink-volume', sink))[1];

await check('the three cards are found, and a rule makes one the default', async () => {
  assert.deepEqual(
    (await names('cards')).sort(),
    [HDA, LOOP, DUMMY].map((name) => `alsa_card.${name}`),
  );
  assert.ok((await names('sinks')).includes(`alsa_output.${HDA}.analog-stereo`));
  assert.equal(await desk.pactl('get-default-sink'), `alsa_output.${DUMMY}.stereo-fallback`);
  assert.match(
    await desk.pactl('list', 'cards'),
    /output:analog-stereo\+input:analog-stereo: Analog Stereo Duplex[^]*pro-audio/,
  );
});

await check('paplay through snd-aloop is recorded bit for bit', async () => {
  const sink = await named('sinks', LOOP);
  await desk.pactl('set-sink-volume', sink, '100%');
  const recording = await desk.record(await named('sources', `input.${LOOP}`));
  await desk.record(`${sink}.monitor`);
  await recording.more(2);
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await recording.more(1.5);
  kit.requireClip(await recording.finish(), clip);
});

await check('a card follows another with a continuous sine', async () => {
  const [sink, driver] = [await named('sinks', LOOP), await named('sinks', DUMMY)];
  const recording = await desk.record(await named('sources', `input.${LOOP}`));
  await desk.playTone('tone', '-d', driver);
  await desk.debian('pw-link', 'tone', sink);
  await recording.sound();
  await recording.more(3);
  const heard = kit.s16ToFloat(kit.channelOf(kit.asS16(await recording.next(3)), 0, 2));
  assert.ok(kit.peak(heard) > 0.49);
  assert.deepEqual(kit.discontinuities(heard, 1000), []);
});

await check('volume and mute of the HDA card show in amixer, and the other way round', async () => {
  const sink = await named('sinks', HDA);
  await desk.pactl('set-sink-volume', sink, '50%');
  await desk.pactl('set-sink-mute', sink, '1');
  assert.match(await amixer('get', 'Master'), /\[-18\.00dB\] \[off\]/);
  await amixer('--', 'set', 'Master', '-6dB', 'unmute');
  await until('the new volume', async () => (await volumeOf(sink)) === '79');
  assert.equal(await desk.pactl('get-sink-mute', sink), 'Mute: no');
});

await check('a stream leaves a card that is unbound, and returns with it', async () => {
  const sink = await named('sinks', DUMMY);
  const { child } = await desk.playTone('tone', '-d', sink);
  await writeFile('/sys/bus/platform/drivers/snd_dummy/unbind', 'snd_dummy.0');
  await until('another sink', async () => ![sink, undefined].includes(await desk.sinkOf('tone')));
  await writeFile('/sys/bus/platform/drivers/snd_dummy/bind', 'snd_dummy.0');
  await until('its sink', async () => (await desk.sinkOf('tone')) === sink);
  assert.ok(child.running);
});

await check('a busy card is named, and plays once it is free', async () => {
  const sink = await named('sinks', HDA);
  await desk.pactl('suspend-sink', sink, '1');
  await desk.pactl('suspend-sink', sink, '0');
  const squatter = desk.spawn(debian('aplay'), ['-D', 'hw:Intel', '-f', 'dat', '/dev/zero']);
  await squatter.waitForOutput('Playing');
  const player = desk.spawn(debian('paplay'), ['-d', sink, desk.wav(noise({ frames: 4800 }))]);
  await up.waitForOutput('another program is using it');
  await squatter.destroy();
  await player.success();
});

await check('200 switches of profile leak nothing', async () => {
  const daemon = childrenOf(up.pid).get('daemon');
  desk.spawn(debian('pacat'), ['-d', await named('sinks', HDA), '/dev/zero']);
  const held = () => [
    readdirSync(`/proc/${daemon}/fd`).length,
    readFileSync(`/proc/${daemon}/maps`, 'utf8').match(/memfd|\/dev\/snd/g).length,
  ];
  const switches = async (count) => {
    for (let round = 0; round < count; round++) {
      const profile = ['pro-audio', 'off', 'input:analog-stereo', 'output:analog-stereo'][round % 4];
      await desk.pactl('set-card-profile', `alsa_card.${HDA}`, profile);
    }
    await until('the sink to run', async () =>
      /pci.*RUNNING/.test(await desk.pactl('list', 'short', 'sinks')),
    );
  };
  await switches(4);
  const before = held();
  await switches(200);
  await until('the same descriptors and mappings', () =>
    held().every((count, index) => count <= before[index]),
  );
  assert.equal(childrenOf(up.pid).get('daemon'), daemon);
});

await check(
  'a new session manager adopts the cards, and a new server restores profile and volume',
  async () => {
    const before = await desk.pactl('list', 'short', 'sinks');
    process.kill(childrenOf(up.pid).get('session-manager'), 'SIGKILL');
    await up.waitForOutput('restarting it');
    await until('its successor', () => desk.ours('pipeloom', 'why'));
    const indexes = (list) => list.match(/^\d+/gm);
    assert.deepEqual(indexes(await desk.pactl('list', 'short', 'sinks')), indexes(before));
    await up.stop();
    await amixer('set', 'Master', '100%');
    up = await startUp(desk);
    assert.equal(await volumeOf(await named('sinks', HDA)), '79');
    assert.ok(!(await names('sources')).some((name) => name.startsWith(`alsa_input.${HDA}`)));
  },
);

await check('with interrupts for playback and timestamps for capture, sound is still bit-exact', async () => {
  await up.stop();
  const options = [
    rule(`node.name = "~alsa_output.${LOOP}"`, 'api.alsa.disable-tsched = true, api.alsa.period-size = 2048'),
    rule(`node.name = "~alsa_input.${LOOP}"`, 'api.alsa.htimestamp = true, api.alsa.period-size = 2048'),
  ];
  desk.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${options.join(' ')} ]`, '60-options.conf');
  up = await startUp(desk);
  const sink = await named('sinks', LOOP);
  const recording = await desk.record(await named('sources', `input.${LOOP}`));
  await desk.record(`${sink}.monitor`);
  await recording.more(2);
  assert.match(readFileSync('/proc/asound/Loopback/pcm1c/sub0/sw_params', 'utf8'), /tstamp_mode: ENABLE/);
  assert.match(await desk.ours('pw-top', '-b', '-n', '2'), new RegExp(`R +\\d+ +2048 +48000 .*${sink}`));
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await recording.more(1.5);
  kit.requireClip(await recording.finish(), clip);
});

await desk.close();
