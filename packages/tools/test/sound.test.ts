// The main job: real programs play and record through `pipeloom up`.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import {
  asF32,
  channelOf,
  debian,
  decibels,
  Desk,
  fitSine,
  noise,
  ours,
  readWav,
  sine,
  startUp,
  trimSilence,
} from '@pipeloom/testkit';

const desk = new Desk();
const clip = noise({ frames: 24_007 });
beforeAll(async () => {
  await startUp(desk);
  await desk.sink('out');
});
afterAll(() => desk.close());

test.each([
  ["Debian's paplay", () => debian('paplay'), ['-d', 'out']],
  ["Debian's pw-play", () => debian('pw-play'), ['--target', 'out']],
  ['our pw-play', () => ours('pw-play'), ['--target', 'out']],
])('parec and our pw-record get every sample that %s plays', async (_name, player, args) => {
  const recording = await desk.record('out.monitor');
  const path = desk.path('take.wav');
  const recorder = desk.spawn(ours('pw-record'), [
    '-v',
    '--target=out',
    '-P',
    'stream.capture.sink=true',
    path,
  ]);
  await recorder.waitForOutput('streaming');
  await desk.run(player(), [...args, desk.wav(clip)]);
  expect(await recording.finish()).toEqual(clip);
  expect((await recorder.stop('SIGINT')).code).toBe(0);
  expect(trimSilence(readWav(path).samples, 2)).toEqual(clip);
});

test('two players at once give the exact sum', async () => {
  const recording = await desk.record('out.monitor');
  const level = 1000;
  const steady = desk.spawn(debian('paplay'), [
    '-d',
    'out',
    desk.wav(new Int16Array(2 * 48000 * 60).fill(level)),
  ]);
  await recording.sound();
  await desk.debian('pw-play', '--target', 'out', desk.wav(clip));
  const heard = await recording.finish();
  await steady.destroy();
  expect(
    trimSilence(
      heard.map((sample) => sample - level),
      2,
    ),
  ).toEqual(clip);
});

test.each([1000, 10_000, 17_000])(
  'a sine at %d Hz keeps 135 dB SINAD and its level from 44.1 to 48 kHz',
  async (frequency) => {
    const recording = await desk.record('out.monitor', 'float32le');
    await desk.debian(
      'paplay',
      '-d',
      'out',
      desk.wav(sine({ frequency, rate: 44100, frames: 22_050, channels: 2 }), { rate: 44100 }),
    );
    const heard = channelOf(trimSilence(asF32(await recording.more()), 2), 0, 2);
    await recording.child.destroy();
    const { sinad, amplitude } = fitSine(heard.subarray(1000, -1000), frequency);
    expect(sinad).toBeGreaterThan(135);
    expect(Math.abs(decibels(amplitude / 0.5))).toBeLessThan(0.25);
  },
);

test("Debian's tools know the server", async () => {
  expect(await desk.pactl('info')).toMatch(/^Server Name: PulseAudio \(on PipeWire 1\.4\.\d+\)$/m);
  expect(await desk.debian('pw-cli', 'info', '0')).toMatch(
    /version: "1\.4\.\d+"[^]*core.implementation = "pipeloom"/,
  );
});
