import { afterEach, expect, test } from '@jest/globals';
import { ActivationRecord, Clock, ClockFlag, Status } from '../../src/layout/structs.js';
import { load, store, store64 } from '../../src/layout/words.js';
import { currentTime, skip, wait } from './offline.js';
import { filter, probe, range, sink, source, zeros } from './probes.js';
import { type Member, Rig, type RigOptions } from './rig.js';

const MS = 1_000_000;
let rig: Rig;
/** A cycle lasts 4 ms unless the options say otherwise. */
const open = (options?: RigOptions) => void (rig = new Rig({ quantum: 4, rate: 1000, ...options }));
const IMPATIENT = { driver: { 'pipeloom.driver.patience-ms': 0 } };
const statusOf = ({ record }: Member) => load(record + ActivationRecord.status);
const xrunsOf = ({ record }: Member) => load(record + ActivationRecord.xrunCount);
const cycles = () => load(rig.clock + Clock.cycle);
const noting = (runs: string[], name: string) => probe({}, () => ({ process: () => runs.push(name) }));

afterEach(async () => {
  await rig.close();
  expect(rig.errors).toEqual([]);
});

test('the clock does not drift where a cycle is no whole number of nanoseconds', async () => {
  open({ quantum: 128, rate: 44100 });
  const start = currentTime();
  const timeOf = (cycle: number) => start + (BigInt(cycle * 128) * 1_000_000_000n) / 44100n;
  for (let cycle = 0; cycle <= 441; cycle++) {
    await rig.cycle();
    expect([Clock.position, Clock.nsec, Clock.nextNsec].map((field) => rig.read(field))).toEqual([
      BigInt(128 * cycle),
      timeOf(cycle),
      timeOf(cycle + 1),
    ]);
    expect(currentTime()).toBe(timeOf(cycle));
  }
});

test('a new quantum or rate counts from the next cycle, and the position moves by the old one', async () => {
  open();
  const seen: number[][] = [];
  const start = currentTime();
  const note = (quantum: number, rate: number) =>
    seen.push([quantum, rate, Number(rig.read(Clock.position)), Number(currentTime() - start) / MS]);
  rig.add(probe({}, (host) => ({ process: () => note(host.quantum, host.rate) })));
  await rig.cycle(2);
  rig.setPace(16, 2000);
  await rig.cycle(2);
  expect(seen).toEqual([
    [4, 1000, 0, 0],
    [4, 1000, 4, 4],
    [16, 2000, 8, 8],
    [16, 2000, 24, 16],
  ]);
});

test.each([
  [0, 1],
  [-5, 1],
  [1 << 20, 8192],
])('a quantum of %d in the shared clock is taken as %d', async (written, used) => {
  open({ quantum: written, rate: 48000 });
  await rig.cycle();
  expect(rig.read(Clock.duration)).toBe(BigInt(used));
});

test.each([2 ** 31, 2 ** 32])(
  'position and cycle count pass %d, and an async link stays whole',
  async (edge) => {
    open();
    const out = rig.add(sink());
    rig.link(rig.add(source(), { async: true }), out);
    store64(rig.clock + Clock.position, 0);
    store(rig.clock + Clock.position, edge - 6);
    store(rig.clock + Clock.cycle, edge - 3);
    await rig.cycle(6);
    expect(rig.read(Clock.position)).toBe(BigInt(edge + 14));
    expect(out.take()).toEqual([...zeros(4), ...range(1, 20)]);
  },
);

test('after a short hold-up the clock catches up by a quarter of each cycle, and skips none', async () => {
  open();
  await rig.cycle();
  const start = currentTime();
  skip(7 * MS);
  const times: number[][] = [];
  for (let left = 5; left > 0; left--) {
    await rig.cycle();
    times.push([currentTime(), rig.read(Clock.nsec)].map((time) => Number(time - start) / MS));
  }
  expect(times).toEqual([
    [7, 4],
    [10, 8],
    [13, 12],
    [16, 16],
    [20, 20],
  ]);
});

test('the time of a system suspend is not made up', async () => {
  open();
  await rig.cycle();
  for (let hours = 0; hours < 2; hours++) skip(3600_000 * MS);
  const woken = currentTime();
  await rig.cycle(2);
  expect([currentTime() - woken, rig.read(Clock.position)]).toEqual([BigInt(4 * MS), 8n]);
});

test('followers run once each, after all that feed them, in whatever order they came', async () => {
  open();
  const runs: string[] = [];
  const [last, left, first, right] = ['last', 'left', 'first', 'right'].map((name) =>
    rig.add(noting(runs, name)),
  );
  for (const middle of [left, right]) {
    rig.order(middle, last);
    rig.order(first, middle);
  }
  for (let cycle = 0; cycle < 3; cycle++) {
    await rig.cycle();
    const [a, b, c, ...rest] = runs.splice(0);
    expect([a, [b, c].sort(), rest]).toEqual(['first', ['left', 'right'], ['last']]);
  }
});

test('a chain passes its samples on within one cycle', async () => {
  open();
  const [out, add, double, from] = [sink(), filter((x) => x + 1), filter((x) => 2 * x), source()] as const;
  for (const node of [out, add, double, from]) rig.add(node);
  rig.link(add, out);
  rig.link(double, add);
  rig.link(from, double);
  await rig.cycle();
  expect(out.take()).toEqual([3, 5, 7, 9]);
});

test('a self-triggered follower runs in the cycles in which it is triggered, and holds up no other', async () => {
  open(IMPATIENT);
  const runs: number[] = [];
  let trigger: () => void;
  const triggered = probe({}, (host) => {
    trigger = () => host.trigger();
    return { process: () => runs.push(cycles()) };
  });
  rig.add(triggered, { selfTriggered: true });
  rig.add(probe({}, () => ({ process: () => [2, 3].includes(cycles()) || trigger() })));
  await wait(16 * MS);
  expect([cycles(), runs, rig.late]).toEqual([5, [1, 4, 5], []]);
});

test('a paused follower is passed over, and goes on where it stopped', async () => {
  open();
  const [from, out] = [rig.add(source()), rig.add(sink())];
  rig.link(from, out);
  await rig.cycle();
  rig.command(from, 'Pause');
  await rig.cycle(2);
  rig.command(from, 'Start');
  await rig.cycle();
  expect(out.take()).toEqual([...range(1, 4), ...zeros(8), ...range(5, 4)]);
});

/** A source that feeds a sink, which also waits for a follower in another process. */
function behindRemote() {
  const [remote, out] = [rig.addRemote(), rig.add(sink())];
  rig.link(rig.add(source()), out);
  rig.order(remote, out);
  return { remote, out };
}

test('a follower that is late within the patience is waited for, and no sample is lost', async () => {
  open();
  const { remote, out } = behindRemote();
  await wait(30 * MS);
  expect([cycles(), out.take()]).toEqual([1, []]);
  await rig.finish(remote);
  await rig.cycle();
  await rig.finish(remote);
  expect([out.take(), rig.late, xrunsOf(remote)]).toEqual([range(1, 8), [], 0]);
});

test('a stalled follower costs the others one cycle, is reported once, and comes back when it is done', async () => {
  open();
  const { remote, out } = behindRemote();
  const start = currentTime();
  await rig.cycle(2);
  expect(Number(currentTime() - start) / MS).toBe(4 + 50);
  await rig.cycle(3);
  expect([out.take(), rig.late, xrunsOf(remote)]).toEqual([range(5, 16), [remote.activation.nodeId], 4]);

  await rig.finish(remote);
  await rig.cycle();
  expect([statusOf(remote), out.take()]).toEqual([Status.Triggered, []]);
  await rig.finish(remote);
  expect(out.take()).toEqual(range(21, 4));
});

test('a follower that dies in the middle of a cycle costs the others nothing', async () => {
  open(IMPATIENT);
  const { remote, out } = behindRemote();
  await rig.cycle();
  await rig.remove(remote);
  await rig.cycle();
  expect([out.take(), rig.late]).toEqual([range(1, 8), []]);
});

test('an async follower that never finishes holds up no one', async () => {
  open(IMPATIENT);
  const [remote, out] = [rig.addRemote({ async: true }), rig.add(sink())];
  rig.link(rig.add(source()), out);
  rig.order(remote, out);
  await wait(8 * MS);
  expect(out.take()).toEqual(range(1, 12));
});

test('followers change to another driver between two cycles', async () => {
  open();
  const out = rig.add(sink());
  rig.link(rig.add(source()), out);
  await rig.cycle(3);
  rig.replaceDriver();
  await rig.cycle(2);
  expect(out.take()).toEqual(range(1, 20));
});

test('a freewheeling driver starts each cycle as soon as the last is done', async () => {
  open({ driver: { 'node.freewheel': true } });
  const out = rig.add(sink());
  rig.link(rig.add(source()), out);
  const start = currentTime();
  await rig.cycle(50);
  expect([currentTime(), load(rig.clock + Clock.flags), out.take()]).toEqual([
    start,
    ClockFlag.Freewheel,
    range(1, 200),
  ]);
});

test.each([
  [undefined, 2000],
  [10, 10_000],
])('with freewheel.wait = %s, a cycle is given up after %d ms', async (seconds, ms) => {
  open({ driver: { ...IMPATIENT.driver, 'node.freewheel': true, 'freewheel.wait': seconds } });
  const remote = rig.addRemote();
  const start = currentTime();
  await rig.cycle();
  await rig.finish(remote);
  await rig.cycle(2);
  expect([Number(currentTime() - start) / MS, rig.late]).toEqual([ms, [remote.activation.nodeId]]);
});
