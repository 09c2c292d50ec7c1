import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { dictOf } from '@pipeloom/spa';
import { Direction } from '../../src/media-node.js';
import { AudioRing } from '../../src/ring/audio-ring.js';
import { RingNode } from '../../src/ring/ring-node.js';
import { range, sink, source, zeros } from './probes.js';
import { Rig } from './rig.js';

const FRAME = 4;
const CAPACITY = 16;
let rig: Rig;
beforeEach(() => void (rig = new Rig({ quantum: 4 })));
afterEach(async () => {
  await rig.close();
  expect(rig.errors).toEqual([]);
});

// Each case runs across the points where the 32-bit counters change sign and wrap, and across the end of the memory.
describe.each([0, 2 ** 31 - 7, 2 ** 32 - 7, 2 ** 33 + 2 ** 31 - 3])('from frame %d', (first) => {
  /** Positions are given in frames from the first. */
  function open(direction: Direction) {
    const ring = new AudioRing(FRAME, CAPACITY * FRAME);
    ring.readPosition = ring.writePosition = first * FRAME;
    const format = { format: 'F32LE', rate: 48000, positions: ['MONO'] } as const;
    const props = dictOf({ 'adapter.auto-port-config': '{ mode = dsp }' });
    const node = rig.add(new RingNode({ direction, format, ring, props }));
    ring.close();
    const frameOf = (bytes: number) => bytes / FRAME - first;
    const events: string[] = [];
    node.ringEvents.listen({
      started: () => events.push('started'),
      xrun: (at) => events.push(`xrun at ${frameOf(at)}`),
    });
    return { node, ring, events, frameOf };
  }

  function playback() {
    const opened = open(Direction.Output);
    const out = rig.add(sink());
    const unlink = rig.link(opened.node, out);
    const write = (samples: number[]) =>
      opened.ring.write(new Uint8Array(Float32Array.from(samples).buffer)) / FRAME;
    return { ...opened, out, unlink, write };
  }

  function capture() {
    const opened = open(Direction.Input);
    rig.link(rig.add(source()), opened.node);
    const read = () => {
      const samples = new Float32Array(opened.ring.filled / FRAME);
      opened.ring.read(new Uint8Array(samples.buffer));
      return [...samples];
    };
    return { ...opened, read };
  }

  test('playback that is refilled at each wake-up is gapless', async () => {
    const { node, ring, out, write, events, frameOf } = playback();
    let next = 1;
    const refill = () => (next += write(range(next, 100)));
    node.setWakeLevel(5 * FRAME);
    node.ringEvents.on('process', refill);
    refill();
    expect(ring.free).toBe(0);
    await rig.cycle(20);
    expect([out.take(), events]).toEqual([range(1, 80), ['started']]);
    expect([frameOf(ring.readPosition), frameOf(node.timing().position)]).toEqual([80, 80]);
  });

  test('playback waits for the prebuffer, at the start and after an underrun', async () => {
    const { node, out, write, events } = playback();
    node.setPrebuffer(9 * FRAME);
    write(range(1, 8));
    await rig.cycle();
    write([9, 10]);
    await rig.cycle(4);
    expect([out.take(), events]).toEqual([
      [...zeros(4), ...range(1, 10), ...zeros(6)],
      ['started', 'xrun at 10'],
    ]);
    write(range(11, 8));
    await rig.cycle();
    node.trigger();
    await rig.cycle();
    expect([out.take(), events.slice(2)]).toEqual([[...zeros(4), ...range(11, 4)], ['started']]);
  });

  test('free-running playback keeps time through an underrun, and skips what comes too late', async () => {
    const { node, ring, out, write } = playback();
    node.setFreeRunning(true);
    write(range(1, 6));
    await rig.cycle(3);
    expect(ring.filled / FRAME).toBe(-6);
    write(range(7, 10));
    await rig.cycle();
    expect(out.take()).toEqual([...range(1, 6), ...zeros(6), ...range(13, 4)]);
  });

  test('a drain plays all, even below the prebuffer, ends a cycle later and is no underrun', async () => {
    const { node, out, write, events } = playback();
    node.setPrebuffer(CAPACITY * FRAME);
    write(range(1, 10));
    void node.drain().then(() => events.push('drained'));
    await rig.cycle(3);
    expect([out.take(), events]).toEqual([[...range(1, 10), 0, 0], ['started']]);
    await rig.cycle();
    expect(events).toEqual(['started', 'drained']);
  });

  test('a flush drops what was written before it, and keeps what follows', async () => {
    const { node, out, write } = playback();
    write(range(1, 12));
    await rig.cycle();
    void node.flush();
    write(range(101, 4));
    await rig.cycle();
    expect(out.take()).toEqual([...range(1, 4), ...range(101, 4)]);
  });

  test('playback loses nothing while it is held or has no link', async () => {
    const { node, out, write, unlink } = playback();
    write(range(1, 12));
    await rig.cycle();
    node.setHeld(true);
    await rig.cycle();
    node.setHeld(false);
    unlink();
    await rig.cycle();
    rig.link(node, out);
    await rig.cycle(2);
    expect(out.take()).toEqual([...range(1, 4), ...zeros(8), ...range(5, 8)]);
  });

  test('a ring keeps its content when it grows', async () => {
    const { ring, out, write } = playback();
    write(range(1, 16));
    await rig.cycle();
    ring.grow(64 * FRAME);
    expect(write(range(17, 100))).toBe(52);
    await rig.cycle(16);
    expect(out.take()).toEqual(range(1, 68));
  });

  test('capture wakes its reader at the wake level, and is gapless', async () => {
    const { node, ring, read, events, frameOf } = capture();
    const pieces: number[][] = [];
    node.setWakeLevel(10 * FRAME);
    node.ringEvents.on('process', () => pieces.push(read()));
    await rig.cycle(9);
    expect([pieces, events, frameOf(ring.writePosition)]).toEqual([
      [range(1, 12), range(13, 12), range(25, 12)],
      [],
      36,
    ]);
  });

  test('capture into a full ring keeps what is there, and counts one overrun', async () => {
    const { read, events } = capture();
    await rig.cycle(7);
    expect([read(), events]).toEqual([range(1, 16), ['xrun at 16']]);
    await rig.cycle();
    expect(read()).toEqual(range(29, 4));
  });
});
