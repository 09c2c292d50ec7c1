// The choice of a link's format and buffers.
import { afterEach, describe, expect, test } from '@jest/globals';
import {
  audioFormatToPod,
  BuffersKey,
  DataType,
  FormatKey,
  get,
  MetaKey,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  type Pod,
} from '@pipeloom/spa';
import { type BufferEnd, chooseBuffers } from '../../src/negotiation/choose-buffers.js';
import { chooseFormat, type FormatEnd } from '../../src/negotiation/choose-format.js';
import { cleanUp, logged, Rig } from './rig.js';

afterEach(cleanUp);

const at = (rate: number | Pod): ObjectPod =>
  pod.withValues(audioFormatToPod({ format: 'S16LE' }, ParamId.EnumFormat), {
    [FormatKey.rate]: typeof rate === 'number' ? pod.int(rate) : rate,
  });
const rateOf = (format: ObjectPod | undefined) => get.int(format, FormatKey.rate);

describe('format', () => {
  type End = { offers: (number | Pod)[]; has?: number; runs?: boolean; peers?: End[] };
  const end = (label: string, { offers, has, runs = false, peers = [] }: End): FormatEnd => ({
    label,
    offers: offers.map(at),
    format: has ? at(has) : undefined,
    isInUse: runs,
    peers: peers.map((peer) => end('peer', peer)),
  });
  const choose = (output: End, input: End) => {
    const { format, changing } = chooseFormat(end('out', output), end('in', input));
    expect(format.id).toBe(ParamId.Format);
    return [rateOf(format), ...changing.map(({ label }) => label)];
  };

  test.each<[string, End, End, unknown[]]>([
    ['the one in common', { offers: [1, 2] }, { offers: [2, 3] }, [2]],
    ["in the input's order", { offers: [1, 2] }, { offers: [2, 1] }, [2]],
    [
      "with the output's default",
      { offers: [pod.intRange(5, 1, 9)] },
      { offers: [pod.intRange(7, 1, 9)] },
      [5],
    ],
    ['from a range', { offers: [pod.intRange(5, 1, 9)] }, { offers: [8] }, [8]],
    ['a port without offers takes any', { offers: [] }, { offers: [3, 4] }, [3]],
    ['a port keeps what it has', { offers: [1, 2], has: 2 }, { offers: [1, 2] }, [2]],
    ['an idle output gives way', { offers: [1, 2], has: 2 }, { offers: [1] }, [1, 'out']],
    [
      'the idle one gives way',
      { offers: [1, 2], has: 1 },
      { offers: [1, 2], has: 2, runs: true },
      [2, 'out'],
    ],
    ['one gives way, where that will do', { offers: [1, 2], has: 2 }, { offers: [1, 2], has: 1 }, [2, 'in']],
    ['both, where it will not', { offers: [1, 3], has: 1 }, { offers: [2, 3], has: 2 }, [3, 'out', 'in']],
    [
      'to what its other peers can take',
      { offers: [1, 2, 3], has: 1, peers: [{ offers: [1, 3], has: 1 }] },
      { offers: [2, 3] },
      [3, 'out'],
    ],
  ])('%s', (_name, output, input, expected) => expect(choose(output, input)).toEqual(expected));

  test.each<[string, End, End]>([
    ['nothing in common', { offers: [1] }, { offers: [2] }],
    ['no offers at all', { offers: [] }, { offers: [] }],
    ['a running port that would have to change', { offers: [1, 2], has: 1, runs: true }, { offers: [2] }],
    [
      'a peer that could not follow',
      { offers: [1, 2], has: 1, peers: [{ offers: [1], has: 1 }] },
      { offers: [2] },
    ],
    [
      'a peer that runs',
      { offers: [1, 2], has: 1, peers: [{ offers: [1, 2], has: 1, runs: true }] },
      { offers: [2] },
    ],
    [
      'a match beyond what is tried',
      { offers: Array<number>(200).fill(1) },
      { offers: [...Array<number>(200).fill(2), 1] },
    ],
  ])('none for %s', (_name, output, input) => {
    expect(() => choose(output, input)).toThrow(/^no common format for out \(.*\) and in \(/);
  });

  test.each([
    [[1], [2], [1, undefined]],
    [
      [1, 3],
      [2, 3],
      [3, 3],
    ],
  ])('an idle output with consumers of %j and %j comes to rest', async (first, second, rates) => {
    const lines = logged('pw.link');
    const rig = new Rig();
    const source = rig.node('source', {}, { offers: [1, 2, 3].map(at) });
    const consumers = [first, second].map((offers) => rig.node('consumer', {}, { offers: offers.map(at) }));
    const links = [];
    for (const consumer of consumers) {
      links.push(rig.link(source, consumer));
      await rig.settle();
    }
    expect(links.map((link) => (link.isReady ? rateOf(link.input.format) : undefined))).toEqual(rates);
    expect(lines).toHaveLength(rates.filter((rate) => !rate).length);
  });
});

describe('buffers', () => {
  type Wish = Partial<Record<keyof typeof BuffersKey, number | Pod>>;
  type End = { wishes?: Wish[]; metas?: [type: number, size: number | Pod][]; drives?: boolean };
  const int = (value: number | Pod) => (typeof value === 'number' ? pod.int(value) : value);
  const end = (label: string, { wishes = [], metas = [], drives = false }: End): BufferEnd => {
    const buffers = wishes.map((wish) => {
      const values = Object.entries(wish).map(
        ([key, value]) => [BuffersKey[key as keyof Wish], int(value)] as const,
      );
      return pod.object(ObjectType.ParamBuffers, ParamId.Buffers, Object.fromEntries(values));
    });
    const described = metas.map(([type, size]) =>
      pod.object(ObjectType.ParamMeta, ParamId.Meta, {
        [MetaKey.type]: pod.id(type),
        [MetaKey.size]: int(size),
      }),
    );
    return {
      label,
      canDrive: drives,
      params: { values: (id) => (id === ParamId.Buffers ? buffers : described) },
    };
  };
  const choose = (output: End, input: End) =>
    chooseBuffers(end('out', output), end('in', input), { maxBuffers: 16, quantumLimit: 8192 });
  const wish = (...wishes: Wish[]): End => ({ wishes });
  const count = (usual: number) => wish({ buffers: pod.intRange(usual, 1, 64) });
  const [FD, POINTER, DMA] = [DataType.MemFd, DataType.MemPtr, DataType.DmaBuf].map((type) => 1 << type);

  test.each<[string, End, End, object]>([
    [
      'no wish gives two of the longest cycle',
      {},
      {},
      { count: 2, planes: 1, size: 32768, align: 64, dataTypes: FD, metas: [] },
    ],
    ["one side's wish", {}, wish({ buffers: 4, blocks: 2, size: 100 }), { count: 4, planes: 2, size: 100 }],
    ["the output's default", count(4), count(8), { count: 4 }],
    ["the input's, where the output drives", { ...count(4), drives: true }, count(8), { count: 8 }],
    ['never one buffer', count(1), {}, { count: 2 }],
    ['at most link.max-buffers', count(64), {}, { count: 16 }],
    ['that many for no count', wish({ size: 8 }), {}, { count: 16 }],
    [
      'a size that suits both',
      wish({ size: pod.intRange(100, 16, 9000) }),
      wish({ size: pod.intRange(4096, 4096, 9000) }),
      { size: 4096 },
    ],
    [
      'the first pair that agrees',
      wish({ blocks: 1, size: 1 }, { blocks: 2, size: 2 }),
      wish({ blocks: 2 }),
      { size: 2 },
    ],
    [
      'negative numbers are no wish',
      wish({ buffers: -1, blocks: -1, size: -1, align: -1 }),
      {},
      { count: 16, planes: 1, size: 0, align: 64 },
    ],
    ['an alignment for SIMD', wish({ align: 16 }), {}, { align: 64 }],
    ['an alignment that is a power of two', wish({ align: 100 }), {}, { align: 128 }],
    [
      'memory that both take',
      wish({ dataType: pod.flags(FD | DMA) }),
      wish({ dataType: pod.flags(DMA | POINTER) }),
      { dataTypes: DMA },
    ],
    ['a memfd in place of pointers', wish({ dataType: pod.flags(POINTER) }), {}, { dataTypes: FD }],
    [
      'the metas that both know, once',
      {
        metas: [
          [1, 32],
          [1, 32],
          [2, 16],
        ],
      },
      {
        metas: [
          [1, 32],
          [3, 8],
        ],
      },
      { metas: [{ type: 1, size: 32 }] },
    ],
    ['no meta of a negative size', { metas: [[1, -1]] }, {}, { metas: [] }],
    [
      'buffers whose meta is there',
      { ...wish({ metaType: 1 << 9, size: 1 }, { size: 2 }), metas: [[9, 8]] },
      {},
      { size: 1 },
    ],
    [
      'not those whose meta is missing',
      { ...wish({ metaType: 1 << 9, size: 1 }, { size: 2 }), metas: [[41, 8]] },
      {},
      { size: 2 },
    ],
  ])('%s', (_name, output, input, expected) => expect(choose(output, input)).toMatchObject(expected));

  test.each<[End, End, string]>([
    [wish({ blocks: 1 }), wish({ blocks: 2 }), 'out and in agree on no buffers'],
    [wish({ dataType: pod.flags(FD) }), wish({ dataType: pod.flags(DMA) }), 'agree on no buffers'],
    [wish({ blocks: 65 }), {}, '64 planes in one buffer'],
    [wish({ align: 2 ** 30 }), {}, '65536 bytes of alignment'],
  ])('none: %#', (output, input, message) => expect(() => choose(output, input)).toThrow(message));
});
