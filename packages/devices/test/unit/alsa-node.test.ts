// What an ALSA node promises its card and its clients, on a simulated card.
import { afterEach, describe, expect, test } from '@jest/globals';
import {
  type DictInit,
  get,
  latencyFromPod,
  ParamId,
  processLatencyFromPod,
  processLatencyToPod,
  PropKey,
} from '@pipeloom/spa';
import { currentTime, settle, wait } from '../../../graph/test/unit/offline.js';
import { Rig } from '../../../graph/test/unit/rig.js';
import { type AlsaNode, type Kind, nodeOn, player, recorder, setProps } from './offline-nodes.js';
import { type CardModel, SimulatedCard } from './simulated-card.js';

const MS = 1e6;
const QUANTUM = 256;
let rig: Rig;
afterEach(() => rig.close());

interface Scene extends CardModel {
  readonly kind: Kind;
  readonly follows?: boolean;
  readonly props?: DictInit;
}

/** A constant 0.5 goes to the card, or comes from it. `heard` is what arrives at the other end. */
async function start({ kind, follows, props, ...model }: Scene, prepare?: (node: AlsaNode) => void) {
  const card = new SimulatedCard(model);
  const node = nodeOn(card, kind, props);
  const heard: number[] = [];
  card.hear = (sample) => heard.push(sample);
  card.sense = () => 0.5;
  prepare?.(node);
  rig = new Rig({ quantum: QUANTUM, ...(!follows && { driver: node }) });
  if (follows) rig.add(node);
  if (kind === 'capture') rig.link(node, rig.add(recorder(card.hear)));
  else rig.link(rig.add(player(() => 0.5)), node);
  await node.sync();
  await wait(100 * MS);
  /** What has arrived since the last call. */
  const take = (): number[] => (card.catchUp(), heard.splice(0));
  return { card, node, take };
}

/** Lets time pass until the promise resolves, and returns the milliseconds. */
async function until(promise: Promise<void>): Promise<number> {
  const began = currentTime();
  let isDone = false;
  void promise.then(() => (isDone = true));
  for (await settle(); !isDone && currentTime() - began < 1000 * MS; await settle()) await wait(MS / 4);
  expect(isDone).toBe(true);
  return Number(currentTime() - began) / MS;
}

async function during(milliseconds: number, take: () => number[]): Promise<number[]> {
  take();
  await wait(milliseconds * MS);
  return take();
}

const loudest = (samples: readonly number[]): number => Math.max(...samples.map(Math.abs));

const CARDS: [name: string, scene: Omit<Scene, 'kind'>][] = [
  ['an exact card', {}],
  ['a batch card', { position: 'batch' }],
  ['a USB card', { position: 'usb' }],
  ['a card with much headroom', { props: { 'api.alsa.headroom': 4096 } }],
  ['a card behind a long resampler', { rates: [44100], props: { 'resample.quality': 14 } }],
  ['a card that follows', { follows: true, position: 'usb', ppm: 100 }],
];

describe.each(CARDS)('%s', (_, scene) => {
  test('after a drain nothing is heard of an earlier volume', async () => {
    const { node, take } = await start({ kind: 'playback', ...scene });
    await wait(100 * MS);
    setProps(node, '{ softVolumes = [ 0.001 ] }');
    take();
    expect(await until(node.drain())).toBeLessThan(120);
    expect(loudest(take())).toBeGreaterThan(0.49);
    expect(loudest(await during(200, take))).toBeCloseTo(0.0005, 6);
  });

  test('after a drain nothing is delivered that was recorded before it', async () => {
    const { card, node, take } = await start({ kind: 'capture', ...scene });
    await wait(100 * MS);
    take();
    card.sense = () => 0.001;
    expect(await until(node.drain())).toBeLessThan(150);
    setProps(node, '{ softVolumes = [ 2 ] }');
    const after = await during(200, take);
    // A resampler overshoots at a step.
    expect(loudest(after)).toBeLessThan(0.0022);
    expect(after.at(-1)).toBeCloseTo(0.002, 6);
  });

  test.each(['playback', 'capture'] as const)('a flush leaves nothing of earlier %s', async (kind) => {
    const { card, node, take } = await start({ kind, ...scene });
    await wait(100 * MS);
    take();
    if (kind === 'playback') setProps(node, '{ softVolumes = [ 0.002 ] }');
    else card.sense = () => 0.001;
    expect(await until(node.flush())).toBe(0);
    const after = await during(300, take);
    expect(loudest(after)).toBeLessThan(0.0012);
    expect(after.at(-1)).toBeCloseTo(0.001, 6);
    expect([card.xruns, rig.errors]).toEqual([0, []]);
  });
});

test('a flush in each of many cycles is not taken for a card that has failed', async () => {
  const { node, take } = await start({ kind: 'playback' });
  for (let count = 0; count < 100; count++) await node.flush().then(() => rig.cycle());
  expect([(await during(50, take)).at(-1), rig.errors]).toEqual([0.5, []]);
});

test.each<[string, (node: AlsaNode) => unknown]>([
  ['is paused', (node) => rig.command(node, 'Pause')],
  ['is suspended', (node) => rig.command(node, 'Suspend')],
  ['ends', (node) => node.close()],
])('a drain ends at once if the node %s meanwhile, or before', async (_, stop) => {
  const { node, take } = await start({ kind: 'playback' });
  const drain = node.drain();
  await settle();
  stop(node);
  expect([await until(drain), await until(node.drain()), await until(node.flush())]).toEqual([0, 0, 0]);
  expect(await during(50, take)).toEqual([]);
});

describe.each(['playback', 'capture'] as const)('%s', (kind) => {
  test.each([false, true])('has no sample at another gain than its Props (follows: %s)', async (follows) => {
    const rates = follows ? [48000] : [48000, 44100];
    const { card, node, take } = await start({ kind, follows, rates }, (made) =>
      setProps(made, '{ softVolumes = [ 0.25 ] }'),
    );
    const expectGain = async (gain: number): Promise<void> => {
      await node.sync();
      await wait(100 * MS);
      const samples = take();
      expect(loudest(samples) / gain).toBeLessThan(follows ? 0.6 : 0.5001);
      expect(samples.at(-1)).toBeCloseTo(gain / 2, 5);
    };
    await expectGain(0.25);
    for (const [command, gain] of [
      ['Pause', 0.0625],
      ['Suspend', 0.015625],
    ] as const) {
      rig.command(node, command);
      await settle();
      setProps(node, `{ softVolumes = [ ${gain} ] }`);
      take();
      rig.command(node, 'Start');
      await expectGain(gain);
    }
    rig.setPace(QUANTUM, 44100);
    await rig.cycle(2);
    await expectGain(0.015625);
    expect(card.rate).toBe(rates.at(-1));
  });

  test.each([false, true])(
    'waits for its card after a suspend of the system (follows: %s)',
    async (follows) => {
      const causes: [cause: string, starts: number][] = [];
      const { card, node, take } = await start({ kind, follows }, (made) =>
        made.onWake((cause) => causes.push([cause, 0])),
      );
      node.onWake((cause) => {
        causes.push([cause, card.starts]);
        setProps(node, '{ softVolumes = [ 0.01 ] }');
      });
      card.suspend();
      const after = await during(200, take);
      expect(causes).toEqual([
        ['start', 0],
        ['resume', 0],
        ['resume', 1],
      ]);
      expect(loudest(after)).toBeLessThan(0.006);
      expect([after.at(-1), card.starts, rig.errors]).toEqual([expect.closeTo(0.005, 5), 2, []]);
    },
  );

  test('reports its headroom, the delay of the card, its ProcessLatency and its offset', async () => {
    const props = { 'api.alsa.headroom': 185, 'latency.internal.rate': 100, 'latency.internal.ns': 7000 };
    const { node } = await start({ kind, position: 'usb', rates: [44100], props });
    const ofPort = () => {
      const latencies = node.ports()[0].params.get(ParamId.Latency)!.values.map(latencyFromPod);
      const { minQuantum, minRate, maxRate, minNs, maxNs } = latencies[node.direction]!;
      return [minQuantum, minRate, maxRate, minNs, maxNs];
    };
    // A period and two packets come on top, and all is counted at the graph's rate.
    const frames = Math.round(((185 + 256 + 480) * 48000) / 44100);
    expect(ofPort()).toEqual([1, frames + 100, frames + 100, 7000, 7000]);
    expect(processLatencyFromPod(node.info.params.get(ParamId.ProcessLatency)!.values[0])).toEqual({
      quantum: 0,
      rate: 100,
      ns: 7000,
    });
    setProps(node, '{ latencyOffsetNsec = -5000000000 }');
    node.setParam(ParamId.ProcessLatency, 0, processLatencyToPod({ quantum: 1, rate: 0, ns: 1000 }));
    setProps(node, '{ mute = true }');
    expect(ofPort()).toEqual([2, frames, frames, -4_999_999_000, -4_999_999_000]);
    const shown = node.info.params.get(ParamId.Props)!.values;
    expect(shown.flatMap((param) => get.long(param, PropKey.latencyOffsetNsec) ?? [])).toEqual([
      -5_000_000_000n,
    ]);
    expect(() => setProps(node, '{ latencyOffsetNsec = 9000000000000000000 }')).toThrow('under 100 days');
  });
});

test('audio.allowed-rates limits the rates, and may name an unusual one', async () => {
  const props = { 'audio.allowed-rates': '[ 50000 96000 192000 ]' };
  const { card, node } = await start({ kind: 'playback', rates: [48000, 50000, 96000], props });
  expect(card.rate).toBe(96000);
  rig.setPace(QUANTUM, 50000);
  await rig.cycle(2).then(() => node.sync());
  expect(card.rate).toBe(50000);
  expect(() => nodeOn(new SimulatedCard(), 'playback', props)).toThrow('with 96000 or 192000 or 50000 Hz');
});

test.each([
  [false, 44100],
  [true, 48000],
])('with api.alsa.multi-rate = %s, a PCM beside one at 44100 Hz opens at %d Hz', async (isFree, rate) => {
  const common = { 'api.alsa.pcm.card': 3, 'api.alsa.multi-rate': isFree };
  const { node: first } = await start({ kind: 'capture', rates: [44100], follows: true, props: common });
  const cards = [0, 1].map(() => new SimulatedCard({ rates: [44100, 48000] }));
  const node = rig.add(nodeOn(cards[0], 'playback', common));
  const other = rig.add(nodeOn(cards[1], 'playback', { ...common, 'api.alsa.pcm.card': 4 }));
  await Promise.all([node.sync(), other.sync()]);
  expect(cards.map((card) => card.rate)).toEqual([rate, 48000]);
  for (const each of [first, node]) rig.command(each, 'Suspend');
  rig.command(node, 'Start');
  await node.sync();
  expect(cards[0].rate).toBe(48000);
});

test('api.alsa.start-delay puts silence first, and leaves no delay behind', async () => {
  const { card, take } = await start({ kind: 'playback', props: { 'api.alsa.start-delay': 4000 } });
  expect(take().indexOf(0.5)).toBe(4000 + QUANTUM);
  expect(card.delay()).toBeLessThanOrEqual(2 * QUANTUM + 8);
});

test('the properties show what the card has granted while it is open, and that is not asked for again', async () => {
  const { node } = await start({ kind: 'playback', position: 'batch', props: { 'api.alsa.headroom': 100 } });
  const shown = () =>
    ['period-size', 'period-num', 'headroom'].map((key) => node.info.props.get(`api.alsa.${key}`));
  expect(shown()).toEqual(['256', '128', '356']);
  rig.command(node, 'Suspend');
  expect(shown()).toEqual([undefined, undefined, '100']);
  rig.command(node, 'Start');
  await node.sync();
  expect(shown()).toEqual(['256', '128', '356']);
});

test.each(['EBUSY', 'EACCES'] as const)(
  'a PCM that gives %s has a node, which says why it cannot start',
  async (code) => {
    const card = Object.assign(new SimulatedCard({ rates: [44100] }), {
      refusal: code as SimulatedCard['refusal'],
    });
    expect(() => nodeOn(card, 'playback', { 'pipeloom.alsa.strict': true })).toThrow(code);
    const node = nodeOn(card, 'playback');
    rig = new Rig();
    expect(() => rig.add(node)).toThrow(`cannot open the PCM ${card.path}: ${code}`);
    card.refusal = undefined;
    rig.command(node, 'Start');
    await node.sync();
    expect([card.rate, node.format?.positions]).toEqual([44100, ['MONO']]);
  },
);
