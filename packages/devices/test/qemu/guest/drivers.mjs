// Playing, recording and mixers on the kernel's drivers.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import * as kit from '@pipeloom/testkit';
import { plug, plugOnly, pull } from './hardware.mjs';
import { Bench, rule } from './bench.mjs';

const { childrenOf, debian, noise, until } = kit;
const [HDA, LOOP, DUMMY] = ['pci-0000_00_05.0', 'platform-snd_aloop.0', 'platform-snd_dummy.0'];
let desk;

export async function setUp() {
  await plugOnly('duplex', 'loop', 'dummy', 'midi');
  desk = new Bench([
    rule(`node.name = "~alsa_input.${LOOP}"`, 'api.alsa.path = "hw:Loopback,1"'),
    rule(
      `node.name = "alsa_output.${DUMMY}.stereo-fallback"`,
      'priority.driver = 3000, priority.session = 3000',
    ),
  ]);
  await desk.start();
}

export const checks = new Map();
const amixer = (...args) => desk.debian('amixer', '-c', 'Intel', ...args);

checks.set('the three cards are found, and a rule makes one the default', async () => {
  assert.deepEqual(
    (await desk.names('cards')).sort(),
    [HDA, LOOP, DUMMY].map((name) => `alsa_card.${name}`),
  );
  assert.ok((await desk.names('sinks')).includes(`alsa_output.${HDA}.analog-stereo`));
  assert.equal(await desk.pactl('get-default-sink'), `alsa_output.${DUMMY}.stereo-fallback`);
  assert.match(
    await desk.pactl('list', 'cards'),
    /output:analog-stereo\+input:analog-stereo: Analog Stereo Duplex[^]*pro-audio/,
  );
});

checks.set('paplay through snd-aloop is recorded bit for bit', async () => {
  const sink = await desk.named('sinks', LOOP);
  await desk.pactl('set-sink-volume', sink, '100%');
  const recording = await desk.record(await desk.named('sources', `input.${LOOP}`));
  await desk.record(`${sink}.monitor`);
  await recording.more(2);
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await recording.more(1.5);
  kit.requireClip(await recording.finish(), clip);
});

checks.set('a card follows another with a continuous sine', async () => {
  const [sink, driver] = [await desk.named('sinks', LOOP), await desk.named('sinks', DUMMY)];
  const recording = await desk.record(await desk.named('sources', `input.${LOOP}`));
  await desk.pactl('set-sink-volume', sink, '100%');
  await desk.playTone('tone', '-d', driver);
  await desk.debian('pw-link', 'tone', sink);
  await recording.sound();
  await recording.more(3);
  const heard = kit.s16ToFloat(kit.channelOf(kit.asS16(await recording.next(3)), 0, 2));
  assert.ok(kit.peak(heard) > 0.49);
  assert.deepEqual(kit.discontinuities(heard, 1000), []);
});

checks.set('volume and mute of the HDA card show in amixer, and the other way round', async () => {
  const sink = await desk.named('sinks', HDA);
  await desk.pactl('set-sink-volume', sink, '50%');
  await desk.pactl('set-sink-mute', sink, '1');
  assert.match(await amixer('get', 'Master'), /\[-18\.00dB\] \[off\]/);
  await amixer('--', 'set', 'Master', '-6dB', 'unmute');
  await until('the new volume', async () => (await desk.volumeOf(sink)) === '79');
  assert.equal(await desk.pactl('get-sink-mute', sink), 'Mute: no');
});

checks.set('a stream leaves a card that is unbound, and returns with it', async () => {
  const sink = await desk.named('sinks', DUMMY);
  const { child } = await desk.playTone('tone', '-d', sink);
  await pull('dummy');
  await until('another sink', async () => ![sink, undefined].includes(await desk.sinkOf('tone')));
  await plug('dummy');
  await until('its sink', async () => (await desk.sinkOf('tone')) === sink);
  assert.ok(child.running);
});

checks.set('a busy card is named, and plays once it is free', async () => {
  const sink = await desk.named('sinks', HDA);
  await desk.pactl('suspend-sink', sink, '1');
  await desk.pactl('suspend-sink', sink, '0');
  const squatter = desk.spawn(debian('aplay'), ['-D', 'hw:Intel', '-f', 'dat', '/dev/zero']);
  await squatter.waitForOutput('Playing');
  const player = desk.spawn(debian('paplay'), ['-d', sink, desk.wav(noise({ frames: 4800 }))]);
  await desk.up.waitForOutput('another program is using it');
  await squatter.destroy();
  await player.success();
});

checks.set('200 switches of profile leak nothing', async () => {
  const daemon = childrenOf(desk.up.pid).get('daemon');
  desk.spawn(debian('pacat'), ['-d', await desk.named('sinks', HDA), '/dev/zero']);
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
  assert.equal(childrenOf(desk.up.pid).get('daemon'), daemon);
});

checks.set(
  'a new session manager adopts the cards, and a new server restores profile and volume',
  async () => {
    await desk.pactl('set-card-profile', `alsa_card.${HDA}`, 'output:analog-stereo');
    await desk.pactl('set-sink-volume', await desk.named('sinks', HDA), '79%');
    const before = await desk.pactl('list', 'short', 'sinks');
    process.kill(childrenOf(desk.up.pid).get('session-manager'), 'SIGKILL');
    await desk.up.waitForOutput('restarting it');
    await until('its successor', () => desk.ours('pipeloom', 'why'));
    const indexes = (list) => list.match(/^\d+/gm);
    assert.deepEqual(indexes(await desk.pactl('list', 'short', 'sinks')), indexes(before));
    await desk.up.stop();
    await amixer('set', 'Master', '100%');
    await desk.start();
    assert.equal(await desk.volumeOf(await desk.named('sinks', HDA)), '79');
    assert.ok(!(await desk.names('sources')).some((name) => name.startsWith(`alsa_input.${HDA}`)));
  },
);

checks.set('with interrupts for playback and timestamps for capture, sound is still bit-exact', async () => {
  await desk.up.stop();
  const options = [
    rule(`node.name = "~alsa_output.${LOOP}"`, 'api.alsa.disable-tsched = true, api.alsa.period-size = 2048'),
    rule(`node.name = "~alsa_input.${LOOP}"`, 'api.alsa.htimestamp = true, api.alsa.period-size = 2048'),
  ];
  desk.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${options.join(' ')} ]`, '60-options.conf');
  await desk.start();
  const sink = await desk.named('sinks', LOOP);
  await desk.pactl('set-sink-volume', sink, '100%');
  const recording = await desk.record(await desk.named('sources', `input.${LOOP}`));
  await desk.record(`${sink}.monitor`);
  await recording.more(2);
  assert.match(readFileSync('/proc/asound/Loopback/pcm1c/sub0/sw_params', 'utf8'), /tstamp_mode: ENABLE/);
  assert.match(await desk.ours('pw-top', '-b', '-n', '2'), new RegExp(`R +\\d+ +2048 +48000 .*${sink}`));
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await recording.more(1.5);
  kit.requireClip(await recording.finish(), clip);
});
