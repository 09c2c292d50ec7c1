// A card's clock with the default headroom, on the manual clock.
import { afterEach, describe, expect, test } from '@jest/globals';
import { seededRandom } from '@pipeloom/testkit';
import { Clock } from '../../../graph/src/layout/structs.js';
import { currentTime, fireNextAlarm, skip } from '../../../graph/test/unit/offline.js';
import { Rig } from '../../../graph/test/unit/rig.js';
import { type Kind, nodeOn, player, recorder } from './offline-nodes.js';
import { type CardModel, SimulatedCard } from './simulated-card.js';

const RATE = 48000;
/** The signal counts in such steps, which a float holds exactly. */
const STEP = 2 ** -24;
let rig: Rig;
afterEach(() => rig.close());

interface Scene extends CardModel {
  readonly kind: Kind;
  readonly quantum: number;
  /** The part of a cycle by which a wake-up can be late. The other nodes can take as long again. */
  readonly lateness?: number;
  /** Another card drives, which has the same clock or not. */
  readonly follows?: 'same' | 'other';
}

/** What has happened in some time. Sizes are in frames. */
interface Tally {
  /** As the card has counted them, and as the node has reported them. */
  xruns: [number, number];
  /** Samples that are not the next in the count. A silence is one break. */
  breaks: number;
  silent: number;
  heard: number;
  /** The most that was in the card and on its way. */
  delay: number;
  /** The most by which the graph's clock has stepped other than by a quantum. */
  jitter: number;
}

const newTally = (): Tally => ({ xruns: [0, 0], breaks: 0, silent: 0, heard: 0, delay: 0, jitter: 0 });

/** A count goes through a card and its node. */
class Run {
  readonly card: SimulatedCard;
  readonly #lateness: number;
  readonly #random = seededRandom(7);
  #tally = newTally();
  /** Undefined until the first sound. */
  #last: number | undefined;

  constructor({ kind, quantum, follows, lateness = 0.3, ...model }: Scene) {
    const card = (this.card = new SimulatedCard(model));
    // The rig's clocks have no name.
    const node = nodeOn(card, kind, follows === 'same' ? { 'clock.name': '' } : {});
    this.#lateness = lateness;
    node.on('xrun', () => this.#tally.xruns[1]++);
    card.hear = (sample) => this.#hear(sample);
    card.sense = (frame) => (frame + 1) * STEP;
    rig = new Rig({ quantum, driver: follows ? nodeOn(new SimulatedCard(), 'playback') : node });
    if (follows) rig.add(node);
    const work = (): number => this.#delayIn(rig.read(Clock.duration));
    if (kind === 'capture') rig.link(node, rig.add(recorder(card.hear, work)));
    else rig.link(rig.add(player(card.sense, work)), node);
  }

  async pass(seconds: number): Promise<Tally> {
    const [end, xruns] = [currentTime() + BigInt(Math.round(seconds * 1e9)), this.card.xruns];
    const tally = (this.#tally = newTally());
    for (let before = rig.read(Clock.nsec); ;) {
      const [quantum, next] = [rig.read(Clock.duration), rig.read(Clock.targetDuration)];
      if (!(await fireNextAlarm(end, this.#delayIn(quantum < next ? quantum : next)))) break;
      const step = (Number(rig.read(Clock.nsec) - before) * RATE) / 1e9;
      if (step > 0) tally.jitter = Math.max(tally.jitter, Math.abs(step - Number(quantum)));
      tally.delay = Math.max(tally.delay, this.card.delay());
      before = rig.read(Clock.nsec);
    }
    this.card.catchUp();
    tally.xruns[0] = this.card.xruns - xruns;
    expect(rig.errors).toEqual([]);
    return tally;
  }

  #delayIn(quantum: bigint): number {
    return Math.floor((this.#random() * this.#lateness * Number(quantum) * 1e9) / RATE);
  }

  #hear(sample: number): void {
    if (this.#last === undefined && sample === 0) return;
    if (sample === 0) this.#tally.silent++;
    else this.#tally.heard++;
    if (this.#last && sample !== this.#last + STEP) this.#tally.breaks++;
    this.#last = sample;
  }
}

const NO_GAP = { xruns: [0, 0], silent: 0 };
const BIT_EXACT = { ...NO_GAP, breaks: 0 };

describe.each([
  // The last is what the card adds to the delay: a period of headroom, its steps, and what is on its way.
  ['playback', 'exact', 48],
  ['playback', 'batch', 512],
  ['playback', 'usb', 1000],
  ['capture', 'exact', 48],
  ['capture', 'batch', 512],
  ['capture', 'usb', 1000],
] as const)('%s on a card whose position is %s', (kind, position, own) => {
  test.each([
    [32, 300],
    [256, -300],
    [1024, 300],
    [8192, -300],
  ])('is bit-exact with late wake-ups, at a quantum of %d and %d ppm', async (quantum, ppm) => {
    const frames = Math.min(600 * quantum, 15 * RATE);
    const tally = await new Run({ kind, position, quantum, ppm }).pass(frames / RATE);
    expect(tally).toMatchObject(BIT_EXACT);
    expect(tally.heard).toBeGreaterThan(frames - 3 * quantum - own);
    expect(tally.delay).toBeLessThan(2.3 * quantum + own);
  });

  test.each([500, -500])('locks to a clock that is %d ppm off, and keeps its cycles even', async (ppm) => {
    const run = new Run({ kind, position, quantum: 1024, ppm, lateness: 0.01 });
    expect(await run.pass(10)).toMatchObject(BIT_EXACT);
    const tally = await run.pass(20);
    expect(tally).toMatchObject(BIT_EXACT);
    expect(tally.jitter).toBeLessThan(6);
    expect(tally.delay).toBeLessThan(2.1 * 1024 + own);
  });

  test('is bit-exact through changes of the quantum, and the delay follows', async () => {
    const run = new Run({ kind, position, quantum: 256 });
    await run.pass(0.1);
    for (const quantum of [1024, 64, 4096, 512, 1024, 480, 32, 8192, 256]) {
      rig.setPace(quantum);
      expect(await run.pass(quantum < 256 ? 0.1 : 0.6)).toMatchObject(BIT_EXACT);
      expect(rig.read(Clock.duration)).toBe(BigInt(quantum));
      expect((await run.pass((4 * quantum) / RATE)).delay).toBeLessThan(2.6 * quantum + own);
    }
  });

  test('is bit-exact in a buffer of two cycles', async () => {
    const tally = await new Run({ kind, position, quantum: 1024, buffer: 2048, lateness: 0.2 }).pass(4);
    expect(tally).toMatchObject(BIT_EXACT);
  });

  test.each([16000, 44100, 96000])('has no gap from its first cycle on, at %d Hz', async (rate) => {
    const tally = await new Run({ kind, position, quantum: 128, rates: [rate] }).pass(0.5);
    expect(tally).toMatchObject(NO_GAP);
    expect(tally.heard).toBeGreaterThan(0.35 * (kind === 'capture' ? RATE : rate));
  });

  test.each([undefined, 'same'] as const)(
    'has one break for an xrun or a suspend, and then its old delay (follows: %s)',
    async (follows) => {
      const run = new Run({ kind, position, quantum: 256, follows });
      await run.pass(0.2);
      for (const xruns of [1, 0]) {
        if (xruns === 0) run.card.suspend();
        skip(2e9);
        expect(await run.pass(0.2)).toMatchObject({ xruns: [xruns, xruns], breaks: 1 });
        const tally = await run.pass(0.2);
        expect(tally).toMatchObject(BIT_EXACT);
        expect(tally.delay).toBeLessThan(3 * 256 + own);
      }
    },
  );

  test.each([
    [128, undefined],
    [1024, undefined],
    [1024, 2048],
  ])('is bit-exact under a card of its clock, at a quantum of %d (buffer: %s)', async (quantum, buffer) => {
    const scene = {
      kind,
      position,
      quantum,
      follows: 'same',
      lateness: 0.15,
      ...(buffer && { buffer }),
    } as const;
    const tally = await new Run(scene).pass((200 * quantum) / RATE);
    expect(tally).toMatchObject(BIT_EXACT);
    expect(tally.heard).toBeGreaterThan(190 * quantum);
    expect(tally.delay).toBeLessThan(3 * quantum + own);
  });

  test('has no gap under a card that is 300 ppm off', async () => {
    const scene = { kind, position, quantum: 512, follows: 'other', ppm: 300, lateness: 0.15 } as const;
    const tally = await new Run(scene).pass(12);
    expect(tally).toMatchObject(NO_GAP);
    expect(tally.delay).toBeLessThan(3 * 512 + own);
  });

  test('has no xrun, and two breaks at most, when the card that it follows changes the quantum', async () => {
    const run = new Run({ kind, position, quantum: 256, follows: 'same', lateness: 0.15 });
    await run.pass(0.1);
    for (const quantum of [1024, 64, 4096, 512]) {
      rig.setPace(quantum);
      const { xruns, breaks } = await run.pass(quantum < 256 ? 0.1 : 0.6);
      expect(xruns).toEqual([0, 0]);
      expect(breaks).toBeLessThanOrEqual(2);
      expect(await run.pass((8 * quantum) / RATE)).toMatchObject(BIT_EXACT);
    }
  });
});

test('capture loses nothing in a stall that its buffer holds, and catches up', async () => {
  const run = new Run({ kind: 'capture', quantum: 256 });
  await run.pass(0.1);
  skip(200e6);
  expect(await run.pass(0.5)).toMatchObject(BIT_EXACT);
  expect((await run.pass(0.1)).delay).toBeLessThan(256);
});
