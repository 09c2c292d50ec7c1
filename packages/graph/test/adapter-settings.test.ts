// The adapter's settings and Props as a user sets them, judged by the samples and by what the tools say.
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import {
  asF32,
  asS16,
  channelOf,
  type Child,
  debian,
  Desk,
  fitSine,
  noise,
  ours,
  peak,
  type Printed,
  s16ToFloat,
  sine,
  type Stack,
  startStack,
  trimSilence,
  until,
  withDesk,
} from '@pipeloom/testkit';

const STEP = 2 ** -15;
const LOCK = '--property=channelmix.lock-volumes=true';
const NO_RESAMPLER = '--property=resample.disable=true';
const desk = new Desk();
const clip = noise({ frames: 6000, amplitude: 0.1 });
let stack: Stack;

const nullSink = (
  name: string,
  more = '',
) => `{ factory = adapter, args = { factory.name = support.null-audio-sink,
  node.name = ${name}, audio.position = [ FL FR ], monitor.channel-volumes = true, ${more} } }`;

beforeAll(async () => {
  desk.dropIn(
    'pipewire.conf',
    `context.properties = { default.clock.allowed-rates = [ 48000 32000 ] }
     context.objects = [ ${['out', 'free', 'rates'].map((name) => nullSink(name)).join(' ')}
                         ${nullSink('locked', 'channelmix.lock-volumes = true')} ]
     context.modules = [ { name = libpipewire-module-filter-chain, args = { audio.position = [ FL FR ], resample.disable = true
       filter.graph = { nodes = [ { type = builtin, name = f, label = bq_peaking, control = { Freq = 1000, Q = 1, Gain = 0 } } ] }
       capture.props = { node.name = eq, media.class = Audio/Sink, resample.disable = true }
       playback.props = { node.passive = true, target.object = out, resample.disable = true } } } ]`,
  );
  stack = await startStack(desk, 'ours');
  await desk.node('eq');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

/** Starts parec on a monitor with properties of its own, and waits until samples come. */
async function record(...args: string[]): Promise<Child> {
  const child = desk.spawn(debian('parec'), [
    '-d',
    'out.monitor',
    '--rate=48000',
    '--latency-msec=50',
    ...args,
  ]);
  await child.waitForBytes(1);
  return child;
}

/** The left channel of the 16-bit stereo frames that come from a fifth of a second on. */
async function nextFrames(child: Child, frames: number): Promise<Int16Array> {
  const start = (child.bytes.length & ~3) + 9600 * 4;
  const bytes = await child.waitForBytes(start + frames * 4);
  return asS16(bytes.subarray(start, start + frames * 4)).filter((_, at) => at % 2 === 0);
}

async function levelAt(source: string): Promise<number> {
  const recording = await desk.record(source, 'float32le');
  return fitSine(channelOf(asF32(await recording.next(0.1)), 0, 2), 1000).amplitude;
}

async function setProps(node: string, props: string): Promise<string> {
  const { code, stderr } = await desk.attempt(ours('pw-cli'), ['set-param', node, 'Props', props]);
  expect(code === 0).toBe(stderr === '');
  return stderr;
}

async function propsOf(node: string): Promise<Printed> {
  return (await desk.node(node)).info!.params!.Props[0];
}

describe('dither', () => {
  test('a recorder with dither.method keeps a tone of 0.3 steps, which one without it loses', async () => {
    const [plain, dithered] = await Promise.all([record(), record('--property=dither.method=triangular')]);
    const tone = sine({ frequency: 1000, frames: 480_000, channels: 2, amplitude: 0.3 * STEP });
    await desk.spawn(debian('paplay'), ['-v', '-d', 'out', desk.wav(tone)]).waitForOutput('Stream started');
    const [lost, kept] = await Promise.all([nextFrames(plain, 24_000), nextFrames(dithered, 24_000)]);
    expect(peak(lost)).toBe(0);
    expect(peak(kept)).toBe(1);
    expect(fitSine(kept, 1000).amplitude).toBeCloseTo(0.3, 1);
  });

  test("Debian's pw-cli turns dither.noise on and off while a stream runs", async () => {
    const recorder = await record('--property=node.name=hiss');
    await desk.debian('pw-cli', 'set-param', 'hiss', 'Props', '{ params = [ dither.noise 3 ] }');
    expect(new Set(await nextFrames(recorder, 4096))).toEqual(new Set([0, -4]));
    await desk.debian('pw-cli', 'set-param', 'hiss', 'Props', '{ params = [ dither.noise 0 ] }');
    expect(peak(await nextFrames(recorder, 4096))).toBe(0);
  });
});

describe('resample.disable', () => {
  test.each(['out', 'eq'])("a stream at the graph's rate plays into %s", async (sink) => {
    const recording = await desk.record('out.monitor');
    await desk.debian('paplay', '-d', sink, NO_RESAMPLER, desk.wav(clip));
    expect(await recording.finish()).toEqual(clip);
  });

  test('a stream plays if the graph can take on its rate', async () => {
    await desk.debian('paplay', '-d', 'rates', NO_RESAMPLER, desk.wav(clip, { rate: 32000 }));
  });

  test('a stream at another rate fails with the cause, and is never heard', async () => {
    const recording = await desk.record('out.monitor');
    const file = desk.wav(clip, { rate: 44100 });
    expect((await desk.attempt(debian('paplay'), ['-d', 'out', NO_RESAMPLER, file])).code).toBe(1);
    await stack.pulseServer!.waitForOutput(
      'resample.disable is set, but paplay has 44100 Hz and its ports have 48000 Hz',
    );
    const played = await desk.attempt(ours('pw-play'), [
      '--target=out',
      '-P',
      '{ resample.disable = true }',
      file,
    ]);
    expect([played.code, played.stderr]).toEqual([1, expect.stringContaining('resample.disable is set')]);
    expect(await recording.finish()).toHaveLength(0);
  });

  test('a stream ends when the graph leaves its rate', async () => {
    const { child } = await desk.playTone('fixed', '-d', 'rates', NO_RESAMPLER);
    await desk.debian('pw-metadata', '-n', 'settings', '0', 'clock.force-rate', '32000');
    try {
      expect((await child.exit()).code).toBe(1);
      await stack.pulseServer!.waitForOutput('resample.disable is set, but fixed has 48000 Hz');
    } finally {
      await desk.debian('pw-metadata', '-n', 'settings', '0', 'clock.force-rate', '0');
    }
  });

  test('it is refused on a stream that is being resampled, which goes on at its pitch', async () => {
    const tone = sine({ frequency: 1000, frames: 441_000, rate: 44100, channels: 2, amplitude: 0.5 });
    const args = ['-v', '-d', 'out', '--property=node.name=cd', desk.wav(tone, { rate: 44100 })];
    await desk.spawn(debian('paplay'), args).waitForOutput('Stream started');
    expect(await setProps('cd', '{ params = [ resample.disable true ] }')).toContain('cd has 44100 Hz');
    expect(await levelAt('out.monitor')).toBeCloseTo(0.5, 3);
  });
});

describe('channelmix.lock-volumes', () => {
  test('pactl and wpctl are refused on a stream, until it is unlocked', async () => {
    const { index } = await desk.playTone('held', '-d', 'out', LOCK, '--volume=90000');
    const full = await levelAt('out.monitor');
    const id = String((await desk.node('held')).id);
    for (const args of [
      ['set-sink-input-volume', index, '50%'],
      ['set-sink-input-mute', index, '1'],
    ])
      expect((await desk.attempt(debian('pactl'), args)).stderr).toContain('Access denied');
    expect((await desk.attempt(ours('wpctl'), ['set-volume', id, '0.5'])).stderr).toContain('lock-volumes');
    await desk.attempt(debian('wpctl'), ['set-volume', id, '0.5']);
    await desk.pactl('set-sink-input-volume', index, '100%');
    expect(await propsOf('held')).toMatchObject({ mute: false, channelVolumes: [1, 1] });
    expect(await levelAt('out.monitor')).toBeCloseTo(full, 4);

    const unlock = '{ params = [ channelmix.lock-volumes false ], channelVolumes = [ 0.25 0.25 ] }';
    expect(await setProps('held', unlock)).toBe('');
    expect(await levelAt('out.monitor')).toBeCloseTo(full / 4, 4);
  });

  test.each([
    ['paplay', debian('paplay'), ['-d', 'out', LOCK, '--volume=32768']],
    ['pw-play', ours('pw-play'), ['--target=out', '-P', 'channelmix.lock-volumes = true', '--volume=0.125']],
  ])('%s keeps the low volume that it starts with', async (_name, program, args) => {
    const recording = await desk.record('out.monitor', 'float32le');
    expect((await desk.run(program, [...args, desk.wav(clip)])).stderr).toBe('');
    expect(trimSilence(asF32(await recording.more()), 2)).toEqual(
      s16ToFloat(clip).map((sample) => sample / 8),
    );
  });

  test('a sink keeps its volume, and that of its monitor stays free', async () => {
    expect((await desk.attempt(debian('pactl'), ['set-sink-volume', 'locked', '50%'])).stderr).toContain(
      'Access denied',
    );
    await desk.pactl('set-source-volume', 'locked.monitor', '50%');
    const recording = await desk.record('locked.monitor', 'float32le');
    await desk.debian('paplay', '-d', 'locked', desk.wav(clip));
    expect(trimSilence(asF32(await recording.more()), 2)).toEqual(
      s16ToFloat(clip).map((sample) => sample / 8),
    );
  });

  test.each(['ours', 'debian'] as const)(
    'a saved volume does not keep a locked stream from playing (%s policy)',
    (sessionManager) =>
      withDesk({ daemon: 'ours', sessionManager, pulseServer: 'ours' }, async (own) => {
        await own.sink('a');
        const { child, index } = await own.playTone('player');
        await own.pactl('set-sink-input-volume', index, '50%');
        await child.destroy();
        const recording = await own.record('a.monitor');
        await own.debian('paplay', '--client-name=player', LOCK, own.wav(clip));
        expect(await recording.finish()).toEqual(clip);
        // The lock has not replaced what the user chose.
        await own.playTone('player');
        await own.node(
          'player',
          ({ info }) => String(info?.params?.Props[0].channelVolumes) === '0.125,0.125',
        );
      }),
  );
});

describe('Props', () => {
  test.each([
    ['free', 'in the daemon'],
    ['tone', "in a client's process"],
  ])('what %s, a node %s, cannot take is refused by name, and the rest applies', async (node) => {
    const { child } = await desk.playTone('tone', '-d', 'free');
    const full = await levelAt('free.monitor');
    const said = await setProps(
      node,
      '{ channelVolumes = [ 0.5 0.5 ], frequency = 3, params = [ dither.methd none, resample.quality high, channelmix.normalize true ] }',
    );
    expect(said).toContain('no Props member frequency');
    expect(said).toContain('unknown name "dither.methd" (did you mean "dither.method"?)');
    expect(said).toContain('resample.quality must be a whole number from 0 to 15, not high');
    expect(String((await propsOf(node)).params)).toContain('channelmix.normalize,true');
    expect(await levelAt('free.monitor')).toBeCloseTo(full / 2, 4);
    expect(await setProps(node, '{ channelVolumes = [ 1 1 ] }')).toBe('');
    expect(child.running).toBe(true);
  });

  test('a node takes back all that it shows', async () => {
    expect(await setProps('free', JSON.stringify(await propsOf('free')))).toBe('');
  });

  test("a filter's controls are known names", async () => {
    expect(await setProps('eq', '{ params = [ "f:Q" 2 ] }')).toBe('');
    expect(await setProps('eq', '{ params = [ "f:Gian" 2 ] }')).toContain('did you mean "f:Gain"');
    expect(await setProps('eq', '{ params = [ "f:Gain" loud ] }')).toContain('f:Gain must be a number');
  });
});

// A session manager would give these streams a port for each channel.
test.each(['convert', 'passthrough'])('two links into a %s port are summed', (mode) =>
  withDesk({ daemon: 'ours' }, async (own) => {
    const raw = (name: string) => [
      '-P',
      `{ node.name = ${name}, adapter.auto-port-config = { mode = ${mode} } }`,
    ];
    const portsOf = (name: string) =>
      until(`the ports of ${name}`, async () => {
        const ports = (await own.debian('pw-link', '-io')).match(new RegExp(`^${name}:.*`, 'gm'));
        return ports ?? undefined;
      });
    const recorder = own.spawn(ours('pw-record'), [
      ...raw('sum'),
      '--format=s16',
      '--rate=48000',
      '--channels=2',
      '--raw',
      '-',
    ]);
    const levels = () => new Set(asS16(recorder.bytes.subarray(0, recorder.bytes.length & ~3)));
    // Constant levels show each link and their sum, whenever each begins.
    for (const [name, level] of Object.entries({ one: 1000, two: 234 })) {
      own.spawn(ours('pw-play'), [...raw(name), own.wav(new Int16Array(2 * 1_440_000).fill(level))]);
      const ports = [...(await portsOf(name)), ...(await portsOf('sum'))];
      expect(ports).toHaveLength(2);
      await own.debian('pw-link', ...ports);
    }
    await recorder.waitFor('the sum', () => levels().has(1234));
    expect([...levels()].filter((level) => ![0, 1000, 234, 1234].includes(level))).toEqual([]);
  }),
);

test('a node with an unknown port mode is refused with the cause', async () => {
  const props = '{ factory.name = support.null-audio-sink, adapter.auto-port-config = { mode = dps } }';
  const { code, stderr } = await desk.attempt(ours('pw-cli'), ['create-node', 'adapter', props]);
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/mode is one of none, passthrough, convert, dsp, not .*dps/),
  ]);
});
