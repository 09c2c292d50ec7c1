// The API as programs get it, judged by Debian's programs.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { finished, pipeline } from 'node:stream/promises';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from '@jest/globals';
import {
  asF32,
  asS16,
  bytesOf,
  channelOf,
  type Child,
  childrenOf,
  debian,
  Desk,
  findClip,
  node,
  noise,
  peak,
  pitch,
  PROJECT_ROOT,
  Recording,
  startUp,
  trimSilence,
  until,
} from '@pipeloom/testkit';
import { connect, type Connection, startServer } from 'pipeloom';

const desk = new Desk();
const clip = noise({ frames: 24_000 });
const example = (name: string) => node(join(PROJECT_ROOT, 'examples', name));
/** A Node program that has `loom`, and prints its uncaught exceptions. */
const program = (body: string) =>
  node(
    desk.write(
      'program.mjs',
      `import { connect } from '${join(PROJECT_ROOT, 'lib/api.js')}';
       process.on('uncaughtException', ({ message }) => console.log('uncaught:', message));
       const loom = await connect();
       ${body};`,
    ),
  );
let up: Child;
let loom: Connection;

beforeAll(async () => {
  up = await startUp(desk);
  await desk.sink('out');
  desk.keepRunning();
});
beforeEach(async () => void (loom = await connect({ remote: desk.nativeSocket, name: 'tester' })));
afterEach(async () => {
  await loom.close();
  await desk.sweep();
});
afterAll(() => desk.close());

/** Reads 16-bit samples until a clip has come whole. */
async function readUntil(stream: AsyncIterable<Buffer>, wanted: Int16Array): Promise<Int16Array> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of stream) {
    bytes = Buffer.concat([bytes, chunk]);
    if (trimSilence(asS16(bytes), 2).length >= wanted.length) break;
  }
  return trimSilence(asS16(bytes), 2);
}

test('play is bit-exact, pushes back, and rides out a busy main thread', async () => {
  const recording = await desk.record('out.monitor');
  const long = noise({ frames: 96_000 });
  const stream = loom.play({ format: 's16', buffer: 1.5 });
  expect(stream.write(bytesOf(long))).toBe(false);
  await recording.sound();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  await finished(stream.end());
  expect(await recording.finish()).toEqual(long);
});

test('a virtual sink is recorded, and a virtual microphone is heard', async () => {
  const sink = await loom.createSink({ name: 'room' });
  const capture = loom.record({ target: 'room', format: 's16' });
  await once(capture, 'readable');
  await desk.debian('paplay', '-d', 'room', desk.wav(clip));
  expect(await readUntil(capture, clip)).toEqual(clip);
  await sink.close();

  const microphone = loom.createMicrophone({ name: 'voice', format: 's16' });
  await loom.waitFor(() => loom.node('voice')?.state === 'running');
  const recording = await desk.record('voice');
  await pipeline([bytesOf(clip)], microphone);
  expect(await recording.finish()).toEqual(clip);
});

test('the view follows links, moves, volumes and defaults', async () => {
  const events: string[] = [];
  loom
    .on('added', ({ type, name }) => events.push(`+${type} ${name}`))
    .on('removed', ({ type, name }) => events.push(`-${type} ${name}`));
  const room = await loom.createSink({ name: 'room' });
  await desk.playTone('tone', '-d', 'out');
  await loom.move('tone', 'room');
  await loom.setVolume('tone', 0.5);
  expect([await desk.sinkOf('tone'), loom.node('tone')?.volume]).toEqual(['room', 0.5]);

  const links = await loom.link('room', 'out');
  const recording = await desk.record('out.monitor', 'float32le');
  expect(peak(asF32(await recording.next(0.1)))).toBeCloseTo(0.5 / 8, 4);
  await loom.setMuted('tone', true);
  expect(peak(asF32(await recording.next(0.1)))).toBe(0);
  await loom.setMuted('tone', false);
  await loom.setVolume('tone', 1);
  for (const link of links) await loom.unlink(link);
  expect(await desk.debian('pw-link', '-l')).not.toContain('|<- room:monitor');

  await loom.setDefault('room');
  expect(await desk.pactl('get-default-sink')).toBe('room');
  await room.close();
  await loom.waitFor(() => loom.defaultNode('sink')?.name === 'out');
  expect(events).toEqual(expect.arrayContaining(['+node room', '+port playback_FL', '-node room']));
});

test('MIDI and video go both ways', async () => {
  const keys = await loom.createMidiInput({ name: 'keys' });
  const messages: number[][] = [];
  const got = new Promise((resolve) =>
    keys.on('message', ({ bytes }) => messages.push([...bytes]) === 2 && resolve(undefined)),
  );
  const player = await loom.createMidiOutput({ target: 'keys' });
  const sent = [
    [0x90, 60, 100],
    [0xf0, 1, 2, 3, 4, 5, 6, 7, 8, 0xf7],
  ];
  sent.forEach((bytes, index) => player.send(bytes, 0.1 + index / 20));
  await Promise.all([player.drain(), got]);
  expect(messages).toEqual(sent);

  const source = [
    'videotestsrc',
    'pattern=red',
    'is-live=true',
    '!',
    'video/x-raw,format=RGB,width=6,height=4',
    '!',
  ];
  desk.spawn(debian('gst-launch-1.0'), [
    ...source,
    'pipewiresink',
    'mode=provide',
    'stream-properties=p,node.name=camera,media.class=Video/Source',
  ]);
  const viewer = await loom.createVideoInput({ target: await loom.waitFor(() => loom.node('camera')) });
  const frame = await new Promise((resolve) =>
    viewer.once('frame', ({ data, ...rest }) => resolve({ ...rest, data: [...data] })),
  );
  expect(frame).toMatchObject({
    format: 'RGB',
    width: 6,
    height: 4,
    data: Array(24).fill([255, 0, 0]).flat(),
  });
});

test('errors have codes, and a signal cancels', async () => {
  await expect(connect({ remote: desk.path('nothing') })).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  await expect(loom.move('nobody', 'out')).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(loom.setVolume('out', NaN)).rejects.toMatchObject({ code: 'EINVAL' });
  expect(() => loom.play({ channels: 0 })).toThrow('channels must be a whole number from 1 to 64, not 0');
  const module = desk.write('broken.mjs', 'export default () => { throw new Error("no luck"); };');
  await expect(loom.createFilter({ name: 'broken', module })).rejects.toMatchObject({
    code: 'EIO',
    message: 'no luck',
  });

  const stop = new AbortController();
  const { signal } = stop;
  const ended = [finished(loom.record({ signal }).resume()), loom.waitFor(() => false, { signal })];
  stop.abort(new Error('enough'));
  expect(await Promise.allSettled(ended)).toMatchObject([
    { reason: { message: 'enough' } },
    { reason: { message: 'enough' } },
  ]);
});

test.each([
  // After such a throw, Node's Readable waits to be asked again.
  [
    'data',
    `const stream = loom.record({ target: 'out' }).on('data', listener); setInterval(() => stream.read(0), 10)`,
  ],
  [
    'message',
    `(await loom.createMidiInput({ name: 'keys' })).on('message', listener);
     const player = await loom.createMidiOutput({ target: 'keys' });
     setInterval(() => player.send([0xf8]), 10)`,
  ],
  [
    'frame',
    `const camera = await loom.createVideoOutput({ name: 'camera', width: 1, height: 1 });
     (await loom.createVideoInput({ target: 'camera' })).on('frame', listener);
     for (;;) await camera.write(new Uint8Array(4))`,
  ],
])("a throw in a program's %s listener is an uncaught exception, and the stream goes on", async (_, body) => {
  const { stdout, stderr } = await desk.run(
    program(`let calls = 0;
      const listener = () => { if (++calls === 1) throw new Error('mine'); if (calls === 9) process.exit(); };
      ${body}`),
  );
  expect([stdout, stderr]).toEqual(['uncaught: mine\n', '']);
});

test("a filter's failure that the program does not listen for is an uncaught exception", async () => {
  desk.write('late.mjs', 'export default () => () => { throw new Error("no luck"); };');
  const child = desk.spawn(program(`await loom.createFilter({ name: 'late', module: 'late.mjs' })`));
  await desk.node('late');
  desk.spawn(debian('paplay'), ['-d', 'late', desk.wav(clip)]);
  await child.waitForOutput('uncaught: no luck');
});

test('a private server starts from code, and closed objects do not hold up the exit', async () => {
  const server = await startServer({ env: desk.env });
  expect((await desk.run(debian('pactl'), ['get-default-sink'], { env: server.env })).stdout).toBe(
    'auto_null\n',
  );
  const { stdout } = await desk.run(example('list-objects.js'), [], { env: server.env });
  expect(stdout).toMatch(/^\d+ auto_null Audio\/Sink suspended$/m);
  await server.close();
  expect(existsSync(server.remote)).toBe(false);
});

test('the example play-tone plays a second of 440 Hz', async () => {
  const recording = await desk.record('out.monitor');
  await desk.run(example('play-tone.js'));
  const heard = channelOf(await recording.finish(), 0, 2);
  expect([Math.round(pitch(heard)), heard.length]).toEqual([440, 47_999]);
});

test('the example record-application hears one program alone', async () => {
  const recorder = desk.spawn(example('record-application.js'), ['wanted']);
  await desk.playTone('other');
  const long = noise({ frames: 48000 * 30 });
  desk.spawn(debian('paplay'), ['--client-name=wanted', desk.wav(long)]);
  const recording = new Recording(recorder);
  await recording.sound();
  expect(findClip(long, asS16(await recording.next(0.1)))).toBeGreaterThan(0);
  expect((await recorder.stop('SIGINT')).code).toBe(0);
});

test('the example filter clips on the data thread', async () => {
  const filter = desk.spawn(example('filter.js'));
  await filter.waitForOutput('Play something');
  await desk.linkShows('-l', '|-> out:playback_FR');
  const recording = await desk.record('out.monitor');
  await desk.debian('paplay', '-d', 'clipper', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip.map((sample) => Math.max(-4096, Math.min(4096, sample))));
  expect((await filter.stop('SIGINT')).code).toBe(0);
});

test('the example video-source feeds GStreamer', async () => {
  desk.spawn(example('video-source.js'));
  await desk.node('fader');
  await desk.debian(
    'gst-launch-1.0',
    'pipewiresrc',
    'target-object=fader',
    'num-buffers=3',
    '!',
    'filesink',
    'location=frames',
  );
  const frames = readFileSync(desk.path('frames'));
  const shades = [...new Set(frames)];
  expect([frames.length, shades.length]).toEqual([3 * 320 * 240 * 3, 3]);
  expect(shades).toEqual(shades.toSorted((a, b) => a - b));
});

test("a video output's clock counts frames", async () => {
  await loom.createVideoOutput({ name: 'slow', width: 2, height: 2, frameRate: 25 });
  await loom.createVideoInput({ target: 'slow' });
  const row = await until('its cycles', async () =>
    /^R +\d+ +([1-9]\d*) +(\d+) .* slow$/m.exec(await desk.debian('pw-top', '-b', '-n', '2')),
  );
  expect(row.slice(1)).toEqual(['1', '25']);
});

test('when the daemon dies, streams end with an error, or with reconnect go on', async () => {
  const lasting = await connect({ remote: desk.nativeSocket, reconnect: true });
  await lasting.createSink({ name: 'room' });
  lasting.play({ format: 's16', target: 'room' }).write(bytesOf(new Int16Array(48000 * 120).fill(77)));
  const doomed = finished(loom.record().resume());
  const events = Promise.all([once(loom as never, 'lost'), once(lasting as never, 'reconnected')]);
  process.kill(childrenOf(up.pid).get('daemon')!, 'SIGKILL');
  await expect(doomed).rejects.toMatchObject({ code: 'EPIPE' });
  await events;
  await lasting.waitFor(() => lasting.node('room')?.state === 'running');
  const recording = await desk.record('room.monitor');
  expect(new Set(asS16(await recording.next(0.1)))).toEqual(new Set([77]));
  await lasting.close();
});
