// What libpulse can do with a stream, judged by the frames that reach the monitor.
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import {
  asS16,
  compileProbe,
  Desk,
  type Program,
  startStack,
  trimSilence,
  until,
  withDesk,
} from '@pipeloom/testkit';

const Flag = {
  Corked: 1,
  FixFormat: 0x40,
  FixRate: 0x80,
  FixChannels: 0x100,
  DontMove: 0x200,
  VariableRate: 0x400,
  AdjustLatency: 0x2000,
  EarlyRequests: 0x4000,
};
const Seek = { Relative: 0, Absolute: 1, OnRead: 2, End: 3 };
const desk = new Desk();
let probe: Program;

const frames = (first: number, count: number) =>
  Array.from({ length: count }, (_, index) => ((first + index) % 30_000) + 1);
const lines = async (...steps: string[]) => (await desk.run(probe, steps)).stdout.trim().split('\n');
async function heard(...steps: string[]): Promise<{ samples: number[]; events: string[] }> {
  const recording = await desk.record('out.monitor', 's16le', 1);
  const events = (await lines(...steps)).slice(1);
  return { samples: [...(await recording.finish(1))], events };
}

beforeAll(async () => {
  probe = await compileProbe(new URL('probes/stream.c', import.meta.url), ['pulse']);
  await startStack(desk, 'ours');
  await desk.sink('out', 'channels=1');
  await desk.sink('other', 'rate=44100', 'format=s32le');
  await desk.pactl('set-default-sink', 'out');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test('buffer sizes are those that pipewire-pulse grants', () =>
  withDesk('debian', async (reference) => {
    await reference.sink('out', 'channels=1');
    await reference.linkShows('-i', 'out:');
    const { AdjustLatency: adjust, EarlyRequests: early } = Flag;
    const wishes = [
      '0',
      '0 9600',
      `${adjust} 1920`,
      `${adjust} 19200 0`,
      `${early} 9600 -1 960`,
      '0 48000 100 2000 96000',
      `${adjust} 100`,
    ];
    const ask = (where: Desk) =>
      Promise.all(
        wishes.map(async (wish) => (await where.run(probe, [`open ${wish}`, 'resize 4800'])).stdout),
      );
    expect(await ask(desk)).toEqual(await ask(reference));
  }));

test('all four seek modes put frames where they belong', async () => {
  const writes = [
    'write 0 1000',
    `write 5000 100 -200 ${Seek.Relative}`,
    `write 6000 100 300 ${Seek.Absolute}`,
    `write 7000 100 10 ${Seek.OnRead}`,
    `write 900 100 900 ${Seek.Absolute}`,
    `write 8000 100 50 ${Seek.End}`,
  ];
  const expected = [...frames(0, 1000), ...Array(50).fill(0), ...frames(8000, 100)];
  for (const [at, first] of [
    [800, 5000],
    [300, 6000],
    [10, 7000],
  ])
    expected.splice(at, 100, ...frames(first, 100));
  expect((await heard('open 0', ...writes, 'drain')).samples).toEqual(expected);
});

test('nothing plays below the prebuffer until a trigger, and running dry is told', async () => {
  const { samples, events } = await heard(
    'open 0 48000 24000',
    'write 0 3000',
    'timing',
    'trigger',
    'await underflow',
    'timing',
  );
  expect(events).toEqual(['timing 3000 0 0', 'started', 'underflow', 'timing 3000 3000 0']);
  expect(samples).toEqual(frames(0, 3000));
});

test('a flush drops what waits, and the indexes go on from what was played', async () => {
  const { samples, events } = await heard(
    `open ${Flag.Corked}`,
    'write 0 5000',
    'flush',
    'timing',
    'write 9000 2000',
    'cork 0',
    'drain',
    'timing',
  );
  expect(events).toEqual(['timing 0 0 0', 'started', 'timing 2000 2000 0']);
  expect(samples).toEqual(frames(9000, 2000));
});

test('a cork loses no frame, and the position then is what the monitor has seen', async () => {
  const recording = await desk.record('out.monitor', 's16le', 1);
  const child = desk.spawn(probe, [
    'open 0 96000 2',
    'write 0 48000',
    'await started',
    'cork 1',
    'input',
    'timing',
    'input',
    'cork 0',
    'drain',
  ]);
  await child.waitForOutput('started');
  await until('the cork', async () => (await desk.sinkInput('probe'))?.corked === true);
  const seen = trimSilence(asS16(await recording.more())).length;
  child.stdin.write('\n');
  expect(Number((await child.waitForOutput(/timing \d+ (\d+)/))[1])).toBe(seen);
  child.stdin.write('\n');
  await child.success();
  expect([...(await recording.finish(1))].filter(Boolean)).toEqual(frames(0, 48000));
});

test('what goes past maxlength is dropped, and told', async () => {
  const { samples, events } = await heard(
    `open ${Flag.Corked} 4000 -1 -1 8000`,
    'write 0 3000',
    'write 3000 3000',
    'await overflow',
    'cork 0',
    'drain',
  );
  expect([events[0], samples]).toEqual(['overflow', frames(0, 3000)]);
});

test('a rate update needs its flag, and changes the speed', async () => {
  expect(await lines('open 0', 'rate 24000')).toContain('refused');
  const { samples } = await heard(`open ${Flag.VariableRate}`, 'rate 24000', 'write 1000 6000', 'drain');
  expect(Math.abs(samples.length - 12_000)).toBeLessThan(200);
});

test("the FIX flags and a format list take the sink's format", async () => {
  const env = { PULSE_SINK: 'other' };
  const formatOf = async (...steps: string[]) =>
    (await desk.run(probe, steps, { env })).stdout.trim().split(' ').slice(5).join(' ');
  expect(await formatOf(`open ${Flag.FixFormat | Flag.FixRate | Flag.FixChannels}`)).toBe('s32le 44100 2');
  expect(await formatOf(`open ${Flag.FixRate}`)).toBe('s16le 44100 1');
  expect(await formatOf('formats 32000', 'open 0')).toBe('s32le 32000 2');
});

test('a move and a suspension are told, and DONT_MOVE holds until the sink goes', async () => {
  const free = desk.spawn(probe, ['open 0', 'await movedsuspendedsuspended']);
  await free.waitForOutput('attr');
  await desk.pactl('move-sink-input', String((await desk.sinkInput('probe'))?.index), 'other');
  for (const state of ['1', '0']) await desk.pactl('suspend-sink', 'other', state);
  expect((await free.success()).stdout).toMatch(/\nmoved\nsuspended\nsuspended\n$/);

  const module = await desk.sink('brief');
  const fixed = desk.spawn(probe, [`open ${Flag.DontMove}`, 'death'], { env: { PULSE_SINK: 'brief' } });
  await fixed.waitForOutput('attr');
  await expect(
    desk.pactl('move-sink-input', String((await desk.sinkInput('probe'))?.index), 'out'),
  ).rejects.toThrow('Invalid argument');
  await desk.pactl('unload-module', module);
  expect((await fixed.success()).stdout).toContain('killed');
});
