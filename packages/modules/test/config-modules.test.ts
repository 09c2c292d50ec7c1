// Modules from a drop-in of pipewire.conf, judged by the samples that come out of them.
import { basename } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { type ConfigName, loadConfig } from '@pipeloom/context';
import { checkModules } from '@pipeloom/modules';
import {
  allowLateClients,
  asF32,
  channelOf,
  decibels,
  Desk,
  discontinuities,
  fitSine,
  noise,
  ours,
  peak,
  referencePath,
  s16ToFloat,
  type Samples,
  sine,
  type Stack,
  startStack,
  trimSilence,
  withDesk,
} from '@pipeloom/testkit';

const desk = new Desk();
const clip = noise({ frames: 6000, amplitude: 0.1 });
const impulse = Float32Array.from(
  noise({ frames: 3000, channels: 1, seed: 7 }),
  (sample, at) => (sample / 65536) * Math.exp(-at / 500),
);
let stack: Stack;

const chain = (
  name: string,
  graph: string,
) => `{ name = libpipewire-module-filter-chain, args = { audio.position = [ FL FR ], filter.graph = { ${graph} }
  capture.props = { node.name = ${name}, media.class = Audio/Sink } playback.props = { node.passive = true, target.object = out } } }`;
const one = (name: string, node: string) => chain(name, `nodes = [ { type = builtin, name = f, ${node} } ]`);
const nullSink = (name: string, mediaClass = 'Audio/Sink') =>
  `{ factory = adapter, args = { factory.name = support.null-audio-sink, node.name = ${name}, media.class = ${mediaClass}, audio.position = [ FL FR ] } }`;

async function through(sink: string, samples: Samples, source = 'out.monitor'): Promise<Float32Array> {
  const recording = await desk.record(source, 'float32le');
  await desk.debian('paplay', '-d', sink, desk.wav(samples));
  return trimSilence(asF32(await recording.more()), 2);
}

async function gainAt(sink: string, frequency: number): Promise<number> {
  const heard = await through(sink, sine({ frequency, frames: 12_000, channels: 2, amplitude: 0.25 }));
  return decibels(fitSine(channelOf(heard, 1, 2).subarray(4000, 11_000), frequency).amplitude / 0.25);
}

beforeAll(async () => {
  const curve = desk.write(
    'curve.txt',
    'Preamp: -3 dB\r\nFilter 1: ON PK Fc 2000 Hz Gain 9 dB Q 1.0\r\nFilter 2: OFF PK Fc 2000 Hz Gain 9 dB Q 1.0\r\n',
  );
  const slowClick = desk.wav(
    Float32Array.from({ length: 400 }, (_, at) => (at === 200 ? 0.5 : 0)),
    { channels: 1, rate: 44100 },
  );
  const modules = [
    one('eq', 'label = bq_peaking, control = { Freq = 1000, Q = 1, Gain = -12 }'),
    one('curve', `label = param_eq, config = { filename = "${curve}" }`),
    one('room', `label = convolver, config = { filename = "${desk.wav(impulse, { channels: 1 })}" }`),
    one('slow-room', `label = convolver, config = { filename = "${slowClick}" }`),
    one('dull-room', `label = convolver, config = { filename = "${slowClick}", resample_quality = 0 }`),
    chain('amp', 'nodes = [ { type = ladspa, plugin = amp, label = amp_mono, control = { Gain = 0.5 } } ]'),
    chain(
      'echo',
      `nodes = [ { type = builtin, name = in, label = copy } { type = builtin, name = not, label = invert }
        { type = builtin, name = late, label = delay, control = { "Delay (s)" = 0.01 } } { type = builtin, name = sum, label = mixer, control = { "Gain 2" = 0.5 } } ]
      links = [ { output = "in:Out", input = "sum:In 1" } { output = "in:Out", input = "late:In" } { output = "late:Out", input = "not:In" } { output = "not:Out", input = "sum:In 2" } ]`,
    ),
    one('typo', 'label = bq_peeking'),
    chain(
      'ring',
      'nodes = [ { type = builtin, name = a, label = copy } ] links = [ { output = "a:Out", input = "a:In" } ]',
    ),
    `{ name = libpipewire-module-combine-stream, args = { combine.mode = source, node.name = both,
       stream.rules = [ { matches = [ { node.name = "~^(out|spare)$" } ] actions = { create-stream = { stream.capture.sink = true } } } ] } }`,
  ];
  desk.dropIn(
    'pipewire.conf',
    `context.objects = [ ${nullSink('out')} ${nullSink('spare')} ] context.modules = [ ${modules.join('\n')} ]`,
  );
  stack = await startStack(desk, 'ours');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test('a peaking filter of -12 dB at 1 kHz measures that', async () => {
  expect(Math.abs((await gainAt('eq', 1000)) + 12)).toBeLessThan(0.01);
  expect(Math.abs(await gainAt('eq', 15_000))).toBeLessThan(0.1);
});

test('a control changes through Props while sound plays, without a click', async () => {
  const recording = await desk.record('out.monitor', 'float32le');
  await desk.playTone('tone', '-d', 'eq');
  const start = (await recording.more()).length;
  await desk.debian('pw-cli', 'set-param', 'eq', 'Props', '{ params = [ "f:Gain" 0.0 ] }');
  const heard = channelOf(asF32((await recording.more(0.4)).subarray(start)), 0, 2);
  expect([peak(heard.subarray(0, 48)), peak(heard.subarray(-48))]).toEqual([
    expect.closeTo(0.126, 2),
    expect.closeTo(0.5, 2),
  ]);
  expect(discontinuities(heard, 1000)).toEqual([]);
  expect((await desk.node('eq')).info?.params?.Props).toContainEqual({
    params: ['f:Freq', 1000, 'f:Q', 1, 'f:Gain', 0],
  });
});

test('param_eq reads a file of AutoEQ', async () => {
  expect(await gainAt('curve', 2000)).toBeCloseTo(6, 1);
});

test('the convolver matches direct convolution', async () => {
  const recording = await desk.record('out.monitor', 'float32le');
  // A stream that ends takes the filter's tail with it, so silence follows the clip.
  await desk.debian('paplay', '-d', 'room', desk.wav(Int16Array.from([...clip, ...new Int16Array(12_000)])));
  const all = channelOf(asF32(await recording.more()), 0, 2);
  const input = channelOf(s16ToFloat(clip), 0, 2);
  const direct = new Float64Array(input.length + impulse.length - 1);
  input.forEach((sample, at) => impulse.forEach((tap, lag) => (direct[at + lag] += sample * tap)));
  const start =
    all.findIndex((sample) => Math.abs(sample) > 1e-5) -
    direct.findIndex((sample) => Math.abs(sample) > 1e-5);
  expect(peak(direct.map((sample, at) => sample - all[start + at]))).toBeLessThan(1e-5);
  expect(peak(direct)).toBeGreaterThan(0.05);
});

test('an impulse response at another rate keeps its gain', async () => {
  expect(await gainAt('slow-room', 1000)).toBeCloseTo(-6.02, 1);
});

test('resample_quality decides how much treble such a response keeps', async () => {
  expect(await gainAt('dull-room', 18_000)).toBeLessThan((await gainAt('slow-room', 18_000)) - 1);
});

test("a LADSPA plugin of Debian's runs", async () => {
  expect(await through('amp', clip)).toEqual(s16ToFloat(clip).map((sample) => sample / 2));
});

test('copy, delay, invert and mixer follow their links', async () => {
  const samples = s16ToFloat(clip);
  const heard = await through('echo', clip);
  expect(heard.subarray(0, clip.length)).toEqual(
    samples.map((sample, at) => sample - (samples[at - 960] ?? 0) / 2),
  );
});

test('a combined source carries each of its members', async () => {
  for (const sink of ['out', 'spare']) expect(await through(sink, clip, 'both')).toEqual(s16ToFloat(clip));
});

test('a chain with a mistake is named and skipped', () => {
  expect(stack.daemon.stderr).toMatch(
    /50-test.conf:\d+:\d+: cannot load .*filter-chain: .*"bq_peeking".*"bq_peaking"/,
  );
  expect(stack.daemon.stderr).toContain('the links make a loop among a');
});

test('`pipeloom check` names each chain that cannot load, and no other', async () => {
  const files = new Desk();
  const modules = [
    chain('amp', 'nodes = [ { type = ladspa, plugin = amp, label = amp_mono } ]'),
    chain('quiet', 'nodes = [ { type = ladspa, plugin = not-installed, label = suppressor } ]'),
    one('room', `label = convolver, config = { filename = "${files.wav(impulse, { channels: 1 })}" }`),
    one('hall', 'label = convolver, config = { filename = "/nonexistent/hall.wav" }'),
    one('typo', 'label = bq_peeking'),
  ];
  files.dropIn('pipewire.conf', `context.modules = [ ${modules.join('\n')} ]`);
  const env = { LADSPA_PATH: referencePath('usr/lib/ladspa') };
  const { code, stdout } = await files
    .attempt(ours('pipeloom'), ['check', '-q'], { env })
    .finally(() => files.close());
  expect(stdout.trim().split('\n')).toEqual([
    expect.stringMatching(/50-test.conf:3:1: error: .*no LADSPA plugin "not-installed"/),
    expect.stringMatching(/50-test.conf:7:1: error: .*hall.wav/),
    expect.stringMatching(/50-test.conf:9:107: error: .*"bq_peeking".*"bq_peaking"/),
    '3 problems found.',
  ]);
  expect(code).toBe(1);
});

test.each([
  ['pipewire/pipewire.conf', ['portal', 'x11-bell', 'jackdbus-detect']],
  ['pipewire/pipewire-pulse.conf', []],
  ['pipewire/client.conf', []],
  ['wireplumber/wireplumber.conf', []],
])("of the modules in Debian's %s, only those that we lack get a message", async (path, lacking) => {
  const options = { env: desk.env, file: referencePath(`usr/share/${path}`), quiet: true };
  const problems = await checkModules(loadConfig(basename(path) as ConfigName, options));
  expect(problems.map(({ message }) => message)).toEqual(
    lacking.map((name) => `pipeloom has no module libpipewire-module-${name}, so it is skipped`),
  );
});

test.each(['ours', 'debian'] as const)('our pw-loopback is bit-exact on the daemon: %s', (vendor) =>
  withDesk(
    vendor,
    async (other) => {
      await other.sink('out');
      other.spawn(ours('pw-loopback'), [
        '-n',
        'loop',
        '-i',
        'media.class=Audio/Sink',
        '-P',
        'out',
        '-d',
        '0.01',
      ]);
      await other.linkShows('-l', '|-> out:playback_FR');
      await other.linkShows('-i', 'input.loop:playback_FR');
      const recording = await other.record('out.monitor');
      await other.debian('paplay', '-d', 'input.loop', other.wav(clip));
      expect(await recording.finish()).toEqual(clip);
    },
    (other) => allowLateClients(other, vendor),
  ),
);
