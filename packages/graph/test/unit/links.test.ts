import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { filter, probe, range, send, sink, source, zeros } from './probes.js';
import { Rig } from './rig.js';

let rig: Rig;
beforeEach(() => void (rig = new Rig({ quantum: 4 })));
afterEach(async () => {
  await rig.close();
  expect(rig.errors).toEqual([]);
});

test('a port sums its links', async () => {
  const out = rig.add(sink());
  for (const scale of [1, 100, 10_000]) rig.link(rig.add(source((frame) => scale * (frame + 1))), out);
  await rig.cycle(2);
  expect(out.take()).toEqual(range(1, 8).map((value) => value * 10_101));
});

test('all links of an output carry the same samples, and a sum leaves them as they are', async () => {
  const [shared, mixed, plain] = [rig.add(source()), rig.add(sink()), rig.add(sink())];
  rig.link(shared, mixed);
  rig.link(rig.add(source(() => 100)), mixed);
  rig.link(shared, plain);
  rig.order(mixed, plain);
  await rig.cycle(3);
  expect([mixed.take(), plain.take()]).toEqual([range(101, 12), range(1, 12)]);
});

test('a buffer that is marked as silent, or not sent, adds nothing', async () => {
  const out = rig.add(sink());
  let cycles = 0;
  const fitful = probe({ outputs: 1 }, (host) => ({
    process: () => ++cycles === 2 || send(host, 0, [100, 100, 100, 100], cycles === 3),
  }));
  rig.link(rig.add(fitful), out);
  rig.link(rig.add(source()), out);
  await rig.cycle(4);
  expect(out.take()).toEqual([...range(101, 4), ...range(5, 8), ...range(113, 4)]);
});

test('a short buffer is padded, and what a long one has over comes next', async () => {
  const out = rig.add(sink());
  const buffers = [range(1, 2), range(3, 6), range(9, 4), []];
  rig.link(
    rig.add(probe({ outputs: 1 }, (host) => ({ process: () => send(host, 0, buffers.shift() ?? []) }))),
    out,
  );
  await rig.cycle(5);
  expect(out.take()).toEqual([1, 2, 0, 0, ...range(3, 10), ...zeros(6)]);
});

test('a link counts from the cycle after it is added until it is removed', async () => {
  const [from, out] = [rig.add(source()), rig.add(sink())];
  rig.link(rig.add(source(() => 100)), out);
  await rig.cycle();
  const unlink = rig.link(from, out);
  await rig.cycle(2);
  unlink();
  await rig.cycle();
  rig.link(from, out);
  await rig.cycle();
  const alone = [100, 100, 100, 100];
  expect(out.take()).toEqual([...alone, ...range(105, 8), ...alone, ...range(117, 4)]);
});

test('a link to or from an async node is one cycle late', async () => {
  const [from, out] = [rig.add(source()), rig.add(sink())];
  const middle = rig.add(
    filter((sample) => 2 * sample),
    { async: true },
  );
  rig.link(from, middle);
  rig.link(middle, out);
  await rig.cycle(5);
  expect(out.take()).toEqual([...zeros(8), ...range(1, 12).map((value) => 2 * value)]);
});

test('an async link loses no sample when the quantum shrinks or grows', async () => {
  const out = rig.add(sink());
  rig.link(rig.add(source(), { async: true }), out);
  await rig.cycle(2);
  rig.setPace(2);
  await rig.cycle(3);
  expect(out.take()).toEqual([...zeros(4), ...range(1, 10)]);
  rig.setPace(8);
  await rig.cycle(2);
  expect(out.take()).toEqual([...range(11, 4), ...zeros(4), ...range(15, 8)]);
});
