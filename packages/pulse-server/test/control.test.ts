// Volumes, moves, samples and events, with Debian's clients.
import { createConnection } from 'node:net';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import {
  asF32,
  asS16,
  channelOf,
  debian,
  Desk,
  fitSine,
  noise,
  peak,
  pitch,
  Recording,
  s16ToFloat,
  startStack,
  trimSilence,
  until,
  withSilence,
} from '@pipeloom/testkit';

const desk = new Desk();
const clip = noise({ frames: 12_000 });
beforeAll(async () => {
  await startStack(desk, 'ours');
  for (const name of ['out', 'other']) await desk.sink(name);
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test('50 % scales samples by 0.125, and mute gives zeros', async () => {
  const recording = await desk.record('out.monitor', 'float32le');
  await desk.debian('paplay', '--client-name=quiet', '--volume=32768', desk.wav(clip));
  expect(trimSilence(asF32(await recording.more()), 2)).toEqual(s16ToFloat(clip).map((sample) => sample / 8));
  const { index } = await desk.playTone('muted');
  await desk.pactl('set-sink-input-mute', index, '1');
  expect(peak(asF32(await recording.next(0.1)))).toBe(0);
  await desk.pactl('set-sink-input-mute', index, '0');
  await desk.pactl('set-sink-volume', '@DEFAULT_SINK@', '50%');
  expect(peak(asF32(await recording.next(0.1)))).toBeCloseTo(0.5 / 8, 4);
  await desk.pactl('set-sink-volume', '@DEFAULT_SINK@', '100%');
});

test('each move shows in the next list, and the stream goes on at its new sink', async () => {
  const [here, there] = [await desk.record('out.monitor'), await desk.record('other.monitor')];
  const { index } = await desk.playTone('mover');
  for (const sink of ['other', 'out', 'other', 'out', 'other']) {
    await desk.pactl('move-sink-input', index, sink);
    expect(await desk.sinkOf('mover')).toBe(sink);
  }
  expect(peak(asS16(await here.next(0.1)))).toBe(0);
  expect(pitch(channelOf(asS16(await there.next(0.1)), 0, 2))).toBeCloseTo(1000, 0);
});

test('an uploaded sample plays bit for bit', async () => {
  await desk.pactl('upload-sample', desk.wav(clip), 'bell');
  const recording = await desk.record('other.monitor');
  await desk.pactl('play-sample', 'bell', 'other');
  await until('its end', async () => (await desk.list('sink-inputs')).length === 0);
  expect(await recording.finish()).toEqual(clip);
  await desk.pactl('remove-sample', 'bell');
  await expect(desk.pactl('play-sample', 'bell')).rejects.toThrow('No such entity');
});

test('a recorder of one sink input hears no other', async () => {
  const { index } = await desk.playTone('wanted', '-d', 'out');
  desk.spawn(debian('paplay'), ['-d', 'out', desk.wav(noise({ frames: 48000 * 30 }))]);
  await until('both', async () => (await desk.list('sink-inputs')).length === 2);
  const recording = new Recording(
    desk.spawn(debian('parec'), [`--monitor-stream=${index}`, '--rate=48000', '--latency-msec=50']),
  );
  await recording.sound();
  expect(fitSine(channelOf(asS16(await recording.next(0.1)), 0, 2), 1000).sinad).toBeGreaterThan(80);
});

test('subscribers hear of what comes, changes and goes', async () => {
  const watcher = desk.spawn(debian('pactl'), ['subscribe']);
  await until(
    'the subscription',
    async () => (await desk.pactl('info')) && watcher.stdout.includes("'new' on client"),
  );
  const module = await desk.sink('brief');
  await desk.pactl('set-sink-mute', 'brief', '1');
  await desk.pactl('set-default-sink', 'brief');
  await desk.pactl('unload-module', module);
  await watcher.waitForOutput(`'remove' on module #${module}`);
  expect(watcher.stdout).toMatch(
    /'new' on sink #(\d+)[^]*'change' on sink #\1[^]*'change' on server[^]*'remove' on sink #\1/,
  );
});

describe('real applications carry the right audio', () => {
  const long = noise({ frames: 72_000 });
  const raw = ['-f', 'S16_LE', '-r', '48000', '-c', '2', '-t', 'raw', '-B', '1000000'];
  beforeAll(() => desk.pactl('set-default-sink', 'out'));

  test.each([
    ['ffmpeg', (path: string) => ['-i', path, '-f', 'pulse', 'clip']],
    [
      'gst-launch-1.0',
      (path: string) => [
        'filesrc',
        `location=${path}`,
        '!',
        'wavparse',
        '!',
        'pulsesink',
        'buffer-time=1000000',
      ],
    ],
    ['aplay', (path: string) => ['-D', 'pulse', '-B', '1000000', path]],
    ['mpv', (path: string) => ['--no-config', '--ao=pulse', '--pulse-buffer=1000', path]],
  ])('%s plays', async (name, args) => {
    const recording = await desk.record('out.monitor');
    // ffmpeg leaves without draining, on any server, so silence follows the clip.
    const padded = withSilence(clip, name === 'ffmpeg' ? 48000 * 3 : 0);
    await desk.debian(name, ...args(desk.wav(padded)));
    expect(await recording.finish()).toEqual(clip);
  });

  test.each([
    [
      'ffmpeg',
      ['-probesize', '32', '-f', 'pulse', '-i', 'out.monitor', '-f', 's16le', '-flush_packets', '1', '-'],
    ],
    [
      'gst-launch-1.0',
      [
        '-q',
        'pulsesrc',
        'device=out.monitor',
        'buffer-time=2000000',
        '!',
        'audio/x-raw,format=S16LE,rate=48000,channels=2',
        '!',
        'fdsink',
        'sync=false',
      ],
    ],
    ['arecord', ['-D', 'pulse:out.monitor', ...raw]],
  ])('%s records', async (name, args) => {
    const recording = new Recording(desk.spawn(debian(name), args));
    await recording.more(0.05);
    await desk.debian('paplay', desk.wav(clip));
    await recording.more(0.7);
    expect(await recording.finish()).toEqual(clip);
  });

  test('mpv pauses and seeks', async () => {
    const recording = await desk.record('out.monitor');
    const file = new Int16Array(48000 * 2 * 60).fill(100);
    file.set(long, file.length - long.length);
    const socket = desk.path('mpv');
    const mpv = desk.spawn(debian('mpv'), [
      '--no-config',
      '--ao=pulse',
      '--pulse-buffer=1000',
      `--input-ipc-server=${socket}`,
      desk.wav(file),
    ]);
    await recording.sound();
    const control = createConnection(socket)
      .on('error', () => undefined)
      .resume();
    control.write('set pause yes\n');
    await until('the pause', async () => (await desk.sinkInput('mpv'))?.corked === true);
    expect(peak(asS16(await recording.next(0.1)))).toBe(0);
    control.write('seek 58.5 absolute+exact\nset pause no\n');
    await mpv.success();
    const heard = await recording.finish();
    expect(heard.subarray(-long.length)).toEqual(long);
    expect(heard.filter((sample) => sample === 100).length).toBeLessThan(file.length / 2);
  });
});
