// Unmodified programs that are built on libpipewire, on our daemon.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import {
  asS16,
  bytesOf,
  channelOf,
  compileProbe,
  debian,
  Desk,
  executable,
  noise,
  ours,
  peak,
  pitch,
  type Program,
  Recording,
  referencePath,
  s16ToFloat,
  startStack,
  trimSilence,
  until,
  withDesk,
  withJack,
  withSilence,
} from '@pipeloom/testkit';

import { connect } from 'pipeloom';

const desk = new Desk();
const clip = noise({ frames: 24_000 });
const jack = (name: string) => withJack(debian(name));
const example = (name: string) =>
  executable(referencePath(`usr/libexec/installed-tests/pipewire-0.3/${name}`));
const start = (program: Program, ...args: string[]) => desk.spawn(program, args);

beforeAll(async () => {
  await startStack(desk, 'ours');
  await desk.sink('out');
  await desk.sink('spare');
  await desk.pactl('set-default-sink', 'out');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test('pw-loopback is bit-exact', async () => {
  start(
    debian('pw-loopback'),
    '-m',
    '[ FL FR ]',
    '-i',
    'media.class=Audio/Sink node.name=loop',
    '-P',
    'spare',
  );
  await desk.linkShows('-l', '|-> spare:playback_FR');
  const recording = await desk.record('spare.monitor');
  await desk.debian('pw-play', '--target', 'loop', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);
});

test('aplay and arecord are bit-exact through the pipewire PCM', async () => {
  const format = ['-D', 'pipewire', '-f', 'S16_LE', '-r', '48000', '-c', '2', '-t', 'raw', '-B', '500000'];
  const recorder = desk.spawn(debian('arecord'), format, {
    env: { PIPEWIRE_PROPS: '{ stream.capture.sink = true }' },
  });
  await recorder.waitForBytes(1);
  await desk.run(debian('aplay'), format, { input: bytesOf(clip) });
  expect(await new Recording(recorder).finish()).toEqual(clip);
});

test('pw-play and pw-record of PipeWire 0.3.65 are bit-exact', async () => {
  const recorder = start(debian('pw-record', 'pipewire-0.3'), '-P', '{ stream.capture.sink = true }', '-');
  await recorder.waitForBytes(1);
  // That pw-play drops its last partial buffer, on any server.
  const padded = withSilence(clip, 8192);
  await desk.run(debian('pw-play', 'pipewire-0.3'), [desk.wav(padded)]);
  expect(await new Recording(recorder).finish()).toEqual(clip);
});

test.each([
  [320, 240, 30],
  [1920, 1080, 60],
])(
  'GStreamer video of %d×%d at %d fps reaches two consumers with identical frames',
  async (width, height, rate) => {
    const caps = `video/x-raw,format=I420,width=${width},height=${height},framerate=${rate}/1`;
    const source = (...options: string[]) => ['videotestsrc', 'pattern=smpte75', ...options, '!', caps, '!'];
    await desk.debian('gst-launch-1.0', ...source('num-buffers=1'), 'filesink', 'location=frame');
    start(
      debian('gst-launch-1.0'),
      ...source('is-live=true'),
      'pipewiresink',
      'mode=provide',
      'stream-properties=p,node.name=camera,media.class=Video/Source',
    );
    await desk.node('camera');
    const consume = (name: string) =>
      desk.debian(
        'gst-launch-1.0',
        'pipewiresrc',
        'target-object=camera',
        'num-buffers=10',
        '!',
        caps,
        '!',
        'filesink',
        `location=${name}`,
      );
    await Promise.all(['first', 'second'].map(consume));
    const frames = Buffer.concat(Array(10).fill(readFileSync(desk.path('frame'))));
    expect(['first', 'second'].map((name) => readFileSync(desk.path(name)).equals(frames))).toEqual([
      true,
      true,
    ]);
  },
);

test('GStreamer plays audio through pipewiresink', async () => {
  const recording = await desk.record('out.monitor');
  start(
    debian('gst-launch-1.0'),
    'audiotestsrc',
    'freq=1000',
    'volume=0.5',
    '!',
    'audio/x-raw,rate=48000,channels=2',
    '!',
    'pipewiresink',
  );
  await recording.sound();
  const heard = s16ToFloat(channelOf(asS16(await recording.next(0.3)), 0, 2));
  expect(peak(heard)).toBeCloseTo(0.5, 2);
  expect(Math.abs(pitch(trimSilence(heard).subarray(0, 480)) - 1000)).toBeLessThan(5);
});

test('jack_lsp, jack_connect and jack_metro reach a sink', async () => {
  start(jack('jack_metro'), '--bpm', '240', '--frequency', '1000', '--duration', '100', '--amplitude', '0.5');
  const ports = await until(
    'the metronome',
    async () => /metro:240_bpm/.exec((await desk.run(jack('jack_lsp'))).stdout)?.input,
  );
  const recording = await desk.record('out.monitor');
  await desk.run(jack('jack_connect'), ['metro:240_bpm', /^out.*:playback_FL$/m.exec(ports)![0]]);
  await recording.sound();
  const heard = asS16(await recording.next(0.5));
  expect(peak(s16ToFloat(channelOf(heard, 0, 2)))).toBeCloseTo(0.5, 2);
  expect(peak(channelOf(heard, 1, 2))).toBe(0);
});

test('two jack_midiseq are merged into jack_midi_dump', async () => {
  const dump = start(jack('jack_midi_dump'));
  start(jack('jack_midiseq'), 'low', '4800', '0', '60', '1000');
  start(jack('jack_midiseq'), 'high', '4800', '100', '72', '1000');
  for (const name of ['low', 'high'])
    await until(`a link from ${name}`, () =>
      desk.run(jack('jack_connect'), [`${name}:out`, 'midi-monitor:input']),
    );
  await Promise.all([/90 3c 40/, /90 48 40/, /80 48 40/].map((note) => dump.waitForOutput(note)));
  expect(dump.stdout).toMatch(/note on +\(channel +0\): pitch +60/);
});

test('the JACK transport rolls, stops and moves for all clients', async () => {
  const watcher = start(
    withJack(await compileProbe(new URL('probes/transport.c', import.meta.url), ['jack'])),
  );
  await watcher.success();
  expect(watcher.stdout).toBe('rolling\nstopped\nat 96000\nfreewheeling\nback\n');
});

describe.each([
  ['debian', 'debian'],
  ['ours', 'debian'],
  ['debian', 'ours'],
] as const)('MIDI from pw-midiplay (%s) to pw-midirecord (%s)', (player, recorder) => {
  test('keeps its messages', async () => {
    const [tool, path] = [{ debian, ours }, desk.path('take.mid')];
    const song = Buffer.from(
      '4d546864000000060000000100604d54726b00000010' + '10903c40' + '10b00740' + '10803c00' + '30ff2f00',
      'hex',
    );
    const taking = start(tool[recorder]('pw-midirecord'), '--target', '0', '-P', 'node.name=take', path);
    await desk.linkShows('-i', 'take:');
    await desk.run(tool[player]('pw-midiplay'), ['--target', 'take', desk.write('song.mid', song)]);
    await taking.stop('SIGINT');
    expect((await desk.debian('pw-mididump', path)).match(/Note On|Controller|Note Off/g)).toEqual([
      'Note On',
      'Controller',
      'Note Off',
    ]);
  });
});

test.each(['audio-src', 'audio-src-ring', 'audio-src-ring2'])(
  'the example %s plays its tone',
  async (name) => {
    const recording = await desk.record('out.monitor');
    start(example(`examples/${name}`));
    await recording.sound();
    expect(pitch(channelOf(asS16(await recording.next(0.2)), 0, 2))).toBeCloseTo(440, -1);
    await recording.child.destroy();
  },
);

test('the examples audio-dsp-src, audio-dsp-filter and audio-capture work in a row', async () => {
  for (const name of ['audio-dsp-src', 'audio-dsp-filter']) start(example(`examples/${name}`));
  const capture = start(example('examples/audio-capture'));
  for (const pair of ['audio-dsp-src:output audio-filter:input', 'audio-filter:output out:playback_FR']) {
    await until(pair, async () => (await desk.debian('pw-link', ...pair.split(' '))) === '');
  }
  expect((await capture.waitForOutput(/channel 1: .* peak:(0\.[1-9]\d*)/))[1]).toMatch(/^0\.[67]/);
});

test.each(['video-src', 'video-src-alloc'])('the example %s feeds GStreamer', async (name) => {
  start(example(`examples/${name}`));
  await desk.node(name);
  const pipeline = [
    'pipewiresrc',
    `target-object=${name}`,
    'num-buffers=5',
    '!',
    'video/x-raw',
    '!',
    'fakesink',
    'silent=false',
  ];
  expect(
    (await desk.debian('gst-launch-1.0', '-v', ...pipeline)).match(/chain .*?\(230400 bytes/g),
  ).toHaveLength(5);
});

// GStreamer's source cannot follow a change of size, on any daemon.
test('the example video-src-reneg changes its size while it is watched', async () => {
  start(example('examples/video-src-reneg'));
  const loom = await connect({ remote: desk.nativeSocket });
  const viewer = await loom.createVideoInput({
    target: await loom.waitFor(() => loom.node('video-src-alloc')),
  });
  const sizes = new Set<string>();
  await new Promise((resolve) =>
    viewer.on(
      'frame',
      ({ width, data }) => sizes.add(`${width} ${data.length}`).size === 2 && resolve(sizes),
    ),
  );
  await loom.close();
  expect([...sizes].sort()).toEqual(['320 230400', '640 921600']);
});

test('the example export-source shows its port, which takes no floats and so stays unlinked', async () => {
  start(example('examples/export-source'));
  expect(
    await until('its port', async () => /^node\.id\.\d+:output_1$/m.exec(await desk.debian('pw-link', '-o'))),
  ).toBeTruthy();
});

test('the example export-spa shows a node that runs in a client', async () => {
  start(example('examples/export-spa'), 'audiotestsrc/libspa-audiotestsrc', 'audiotestsrc');
  expect(
    await until('its port', async () => /:(capture|output)_1$/m.exec(await desk.debian('pw-link', '-o'))),
  ).toBeTruthy();
});

test('the example gmain lists the registry', async () => {
  start(example('examples/gmain'));
  expect(
    await until('it to connect', async () => /"gmain"/.exec(await desk.debian('pw-cli', 'ls', 'Client'))),
  ).toBeTruthy();
});

test('the example midi-src reaches a JACK client', async () => {
  start(example('examples/midi-src'));
  const dump = start(jack('jack_midi_dump'));
  await until(
    'the link',
    async () => (await desk.debian('pw-link', 'midi-src:output', 'midi-monitor:input')) === '',
  );
  expect(await dump.waitForOutput(/note on/)).toBeTruthy();
});

test("WirePlumber and pipewire-pulse, in place of ours, play paplay's file", () =>
  withDesk({ daemon: 'ours', sessionManager: 'debian', pulseServer: 'debian' }, async (other) => {
    await other.sink('out');
    await other.linkShows('-o', 'out:monitor_FR');
    const recording = await other.record('out.monitor');
    await other.debian('paplay', '-d', 'out', other.wav(clip));
    expect(await recording.finish()).toEqual(clip);
  }));
