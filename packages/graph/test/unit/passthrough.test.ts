// Compressed audio through two adapters: it comes out whole, or not at all.
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import {
  type AudioFormat,
  audioFormatToPod,
  type DictInit,
  dictOf,
  encodedFormat,
  ObjectType,
  ParamId,
  pod,
  PropKey,
} from '@pipeloom/spa';
import { Direction } from '../../src/media-node.js';
import { AudioRing } from '../../src/ring/audio-ring.js';
import { RingNode } from '../../src/ring/ring-node.js';
import { range } from './probes.js';
import { Rig } from './rig.js';

const AC3 = encodedFormat('AC3', 48000);
const QUANTUM = 8;
let rig: Rig;
beforeEach(() => void (rig = new Rig({ quantum: QUANTUM })));
afterEach(async () => {
  await rig.close();
  expect(rig.errors).toEqual([]);
});

function adapter(direction: Direction, format: AudioFormat, props: DictInit = {}): RingNode {
  const ring = new AudioRing(2 * format.positions.length, 1 << 16);
  const all = dictOf({ 'adapter.auto-port-config': '{ mode = passthrough }' }, props);
  try {
    return new RingNode({ direction, format, ring, props: all, adaptive: format.codec !== undefined });
  } finally {
    ring.close();
  }
}

function chain(format: AudioFormat, props?: DictInit) {
  const [player, sink] = [Direction.Output, Direction.Input].map((side) =>
    rig.add(adapter(side, format, props)),
  );
  rig.link(player, sink, { format: audioFormatToPod(format) });
  const size = QUANTUM * player.ring.frameSize;
  const bytes = Buffer.from(range(1, size).map((index) => (index * 97) % 256));
  const pass = async (given: Buffer = bytes): Promise<Buffer> => {
    player.ring.write(given);
    await rig.cycle();
    const heard = Buffer.alloc(sink.ring.filled);
    sink.ring.read(heard);
    return heard;
  };
  return { player, sink, bytes, silence: Buffer.alloc(size), pass };
}

const setProps = (node: RingNode, values: pod.Values) =>
  node.setParam(ParamId.Props, 0, pod.object(ObjectType.Props, ParamId.Props, values));

test.each([AC3, encodedFormat('TrueHD', 48000)])(
  '$codec is not dithered, remixed, resampled or boosted',
  async (format) => {
    const props = { 'dither.method': 'triangular', 'dither.noise': 8, 'channelmix.min-volume': 2 };
    const { sink, bytes, pass } = chain(format, props);
    setProps(sink, { [PropKey.channelVolumes]: pod.floats([2]), [PropKey.softVolumes]: pod.floats([0.9]) });
    expect(await pass()).toEqual(bytes);
  },
);

const most = (gain: number) => pod.struct(pod.string('channelmix.max-volume'), pod.float(gain));
test.each<[string, number, pod.Values[number], pod.Values[number]]>([
  ['mute', PropKey.mute, pod.bool(true), pod.bool(false)],
  ['softMute', PropKey.softMute, pod.bool(true), pod.bool(false)],
  ['volume', PropKey.volume, pod.float(0.5), pod.float(1)],
  ['one lower channel', PropKey.channelVolumes, pod.floats([1, 0.97]), pod.floats([1, 1])],
  ['soft volumes of 0', PropKey.softVolumes, pod.floats([0, 0]), pod.floats([1, 1])],
  ['channelmix.max-volume', PropKey.params, most(0.5), most(1)],
])('%s on either node gives zeros, until it is taken back', async (_name, key, down, up) => {
  const { player, sink, bytes, silence, pass } = chain(AC3);
  for (const node of [player, sink]) {
    setProps(node, { [key]: down });
    expect(await pass()).toEqual(silence);
    setProps(node, { [key]: up });
    expect(await pass()).toEqual(bytes);
  }
});

test('a second link changes no byte', async () => {
  const { sink, bytes, pass } = chain(AC3);
  const other = rig.add(adapter(Direction.Output, AC3));
  rig.link(other, sink, { format: audioFormatToPod(AC3) });
  other.ring.write(bytes);
  expect(await pass()).toEqual(bytes);
});

test('a pause is filled with zeros', async () => {
  const { player, silence, pass } = chain(AC3);
  player.setHeld(true);
  expect(await pass()).toEqual(silence);
});

test('compressed audio never becomes samples', () => {
  for (const mode of ['dsp', 'convert']) {
    const props = { 'adapter.auto-port-config': `{ mode = ${mode} }` };
    expect(() => adapter(Direction.Output, AC3, props)).toThrow(`no ports in ${mode} mode`);
  }
  const player = rig.add(adapter(Direction.Output, AC3));
  const raw = audioFormatToPod({ format: 'S16LE', rate: 48000, positions: AC3.positions });
  expect(() => player.portSetParam(Direction.Output, 0, ParamId.Format, 0, raw)).toThrow('does not support');
  expect(() => player.setRate(44100)).toThrow('cannot be resampled');
});

test('PCM on a port in passthrough mode follows the volume', async () => {
  const { sink, pass } = chain({ format: 'S16LE', rate: 48000, positions: ['MONO'] });
  const level = (sample: number) => Buffer.from(new Int16Array(QUANTUM).fill(sample).buffer);
  setProps(sink, { [PropKey.softVolumes]: pod.floats([0.25]) });
  expect(await pass(level(4000))).toEqual(level(1000));
});
