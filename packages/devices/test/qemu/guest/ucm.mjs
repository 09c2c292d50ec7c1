// A made-up laptop on snd-aloop, described in UCM. Its speakers and headphones are two of the driver's cables, so
// what each plays can be recorded.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import * as kit from '@pipeloom/testkit';
import { Bench, rule } from './bench.mjs';
import { plugOnly } from './hardware.mjs';

const { debian, noise, until } = kit;
const OUTPUTS = { Speaker: { cable: 0, other: 'Headphones' }, Headphones: { cable: 1, other: 'Speaker' } };

const output = (name, values) => `SectionDevice."${name}" {
  Comment "${name}"
  ConflictingDevice [ "${OUTPUTS[name].other}" ]
  EnableSequence [ cset "name='${name} Playback Switch' on" ]
  DisableSequence [ cset "name='${name} Playback Switch' off" ]
  Value { PlaybackPCM "hw:\${CardId},0,${OUTPUTS[name].cable}" PlaybackChannels 2 ${values} }
}`;
const FILES = {
  'ucm.conf': 'Syntax 4\nUseCasePath.byDriver { Directory "conf.d/${CardDriver}" File "${CardDriver}.conf" }',
  'conf.d/Loopback/Loopback.conf': `Syntax 4
    Include.library.File "/generic.conf"
    SectionUseCase."HiFi" { File "HiFi.conf" Comment "Music" }
    LibraryConfig.split.SubstiConfig.pcm.rear {
      type dshare  ipc_key 4711  bindings { 0 2  1 3 }
      slave { pcm "hw:\${CardId},0,2"  channels 4  format S16_LE  rate 48000  period_size 2048  buffer_size 65536 }
    }`,
  'conf.d/Loopback/HiFi.conf': [
    `SectionVerb { EnableSequence [ cset "name='Speaker Playback Switch' off" cset "name='Headphones Playback Switch' off" ] }`,
    output('Speaker', 'PlaybackPriority 100'),
    output('Headphones', 'PlaybackPriority 200 JackControl "Headphone Jack"'),
    'SectionDevice."Line" { Comment "Line" Value { PlaybackPCM "rear" PlaybackChannels 2 PlaybackPriority 50 } }',
  ].join('\n'),
};
/** The driver has no such controls, so alsactl adds them. */
const CONTROLS = [
  ['CARD', 'Headphone Jack'],
  ['MIXER', 'Speaker Playback Switch'],
  ['MIXER', 'Headphones Playback Switch'],
].map(
  ([where, name], at) =>
    `control.${900 + at} { iface ${where} name '${name}' value false comment { access 'read write user' type BOOLEAN count 1 } }`,
);

let desk;

export async function setUp() {
  await plugOnly('loop');
  desk = new Bench([rule('node.name = "~HiFi__Line"', 'priority.session = 1')]);
  for (const [name, text] of Object.entries(FILES)) desk.write(`ucm2/${name}`, text);
  // It defines `hw` for the card's private config.
  cpSync(kit.referencePath('usr/share/alsa/ucm2/lib/generic.conf'), desk.path('ucm2/generic.conf'));
  desk.env.ALSA_CONFIG_UCM2 = desk.path('ucm2');
  const state = desk.write('controls.state', `state.Loopback { ${CONTROLS.join('\n')} }`);
  await desk.run(kit.executable(kit.referencePath('usr/sbin/alsactl')), [
    '-f',
    state,
    '-U',
    '-I',
    'restore',
    'Loopback',
  ]);
  desk.useLongCycles();
  await desk.start();
  assert.doesNotMatch(desk.up.stderr, /left out/);
}

const amixer = (...args) => desk.debian('amixer', '-c', 'Loopback', ...args);
const isOn = async (name) => (await amixer('cget', `name='${name} Playback Switch'`)).includes('values=on');

/** Sets the jack, and waits until this output alone is on and is the default. */
async function switchTo(name) {
  await amixer('cset', "iface=CARD,name='Headphone Jack'", name === 'Headphones' ? 'on' : 'off');
  await until(name, async () => (await isOn(name)) && !(await isOn(OUTPUTS[name].other)));
  return until(`the sink of ${name}`, async () => {
    const sink = await desk.pactl('get-default-sink');
    return sink === `alsa_output.platform-snd_aloop.0.HiFi__${name}__sink` && sink;
  });
}

/** Starts the sink ahead of a clip, since an emulated start is not smooth. */
async function keepOpen(sink) {
  desk.spawn(debian('pacat'), ['-d', sink, '--rate=48000', '/dev/zero']);
  await desk.node(sink, ({ info }) => info.state === 'running');
}

async function recordCable(cable, channels = 2) {
  const args = `-D hw:Loopback,1,${cable} -f S16_LE -r 48000 -c ${channels} -t raw --buffer-size=256000 --period-size=16000`;
  const child = desk.spawn(debian('arecord'), args.split(' '));
  await child.waitForBytes(1);
  return new kit.Recording(child, 2 * channels);
}

export const checks = new Map();

checks.set('a UCM card plays bit for bit on its speakers', async () => {
  const sink = await switchTo('Speaker');
  await desk.pactl('set-sink-volume', sink, '100%');
  const recording = await recordCable(OUTPUTS.Speaker.cable);
  await keepOpen(sink);
  await recording.more(2);
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', desk.wav(clip));
  await recording.more(1.5);
  kit.requireClip(await recording.finish(), clip);
});

checks.set('a UCM card follows its jack both ways, each output at its own volume', async () => {
  const peakOf = (bytes) => kit.peak(kit.s16ToFloat(kit.asS16(bytes)));
  const volumes = { Headphones: 30, Speaker: 80 };
  const levelOf = (name) => 0.5 * (volumes[name] / 100) ** 3;
  for (const name in volumes) await desk.pactl('set-sink-volume', await switchTo(name), `${volumes[name]}%`);
  const cables = {
    Speaker: await recordCable(OUTPUTS.Speaker.cable),
    Headphones: await recordCable(OUTPUTS.Headphones.cable),
  };
  const child = desk.playLevel();
  for (const name of ['Speaker', 'Headphones', 'Speaker']) {
    await switchTo(name);
    await until(`sound on ${name} alone`, async () => {
      const peaks = await Promise.all(
        [name, OUTPUTS[name].other].map((each) => cables[each].next(0.5).then(peakOf)),
      );
      return Math.abs(peaks[0] / levelOf(name) - 1) < 0.02 && peaks[1] === 0;
    });
  }
  assert.ok(child.running);
  for (const name in cables)
    assert.ok(peakOf(cables[name].child.bytes) < levelOf(name) * 1.02, `${name} was too loud`);
});

checks.set('a UCM device that is two channels of a wider PCM plays on those alone', async () => {
  const sink = await desk.named('sinks', 'HiFi__Line__sink');
  await desk.pactl('set-sink-volume', sink, '100%');
  const recording = await recordCable(2, 4);
  await keepOpen(sink);
  await recording.more(2);
  const clip = noise({ frames: 48_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  const heard = kit.asS16(await recording.more(2));
  assert.ok(heard.every((sample, at) => at % 4 >= 2 || sample === 0));
  kit.requireClip(
    heard.filter((_, at) => at % 4 >= 2),
    clip,
  );
});
