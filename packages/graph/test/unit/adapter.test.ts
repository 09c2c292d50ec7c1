import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { sampleSize } from '@pipeloom/dsp';
import {
  type AudioFormat,
  audioFormatToPod,
  type DictInit,
  dictOf,
  ObjectType,
  ParamId,
  pod,
  PortConfigKey,
  PortConfigMode,
  PropKey,
  type SampleFormat,
} from '@pipeloom/spa';
import { createNode } from '../../src/factories.js';
import { Direction, type MediaNode } from '../../src/media-node.js';
import { AudioRing } from '../../src/ring/audio-ring.js';
import { RingNode } from '../../src/ring/ring-node.js';
import { range, sink, source, zeros } from './probes.js';
import { Rig } from './rig.js';

type Positions = AudioFormat['positions'];
const STEREO: Positions = ['FL', 'FR'];
let rig: Rig;
beforeEach(() => void (rig = new Rig({ quantum: 4 })));
afterEach(async () => {
  await rig.close();
  expect(rig.errors).toEqual([]);
});

/** An adapter on a ring, with a port for each of `ports`. */
function stream(
  direction: Direction,
  given: Partial<AudioFormat>,
  ports?: Positions,
  props?: DictInit,
): RingNode {
  const format: AudioFormat = { format: 'F32LE', rate: 48000, positions: ['MONO'], ...given };
  const ring = new AudioRing(sampleSize(format.format) * format.positions.length, 1 << 18);
  const node = new RingNode({ direction, format, ring, props: dictOf(props) });
  ring.close();
  const positions = ports ?? format.positions;
  const config = pod.object(ObjectType.PortConfig, ParamId.PortConfig, {
    [PortConfigKey.direction]: pod.id(direction),
    [PortConfigKey.mode]: pod.id(PortConfigMode.dsp),
    [PortConfigKey.format]: audioFormatToPod({ format: 'F32P', positions }),
  });
  node.setParam(ParamId.PortConfig, 0, config);
  return rig.add(node);
}

/** Plays interleaved floats, and returns what takes the samples of all ports. */
function play(node: RingNode, floats: readonly number[]): () => number[][] {
  const channels = node.localPorts(Direction.Output).length;
  const out = rig.add(sink(channels));
  rig.linkChannels(node, out, channels);
  node.ring.write(new Uint8Array(Float32Array.from(floats).buffer));
  return () => range(0, channels).map(out.take);
}

function recorded({ ring }: RingNode): Buffer {
  const bytes = Buffer.alloc(ring.filled);
  ring.read(bytes);
  return bytes;
}

const floatsOf = (bytes: Buffer) => [...new Float32Array(Uint8Array.from(bytes).buffer)];
const frames = (count: number, frame: number[]) => range(0, count).flatMap(() => frame);
const setProps = (node: MediaNode, values: pod.Values) =>
  node.setParam(ParamId.Props, 0, pod.object(ObjectType.Props, ParamId.Props, values));

const LEVELS = [0, 0.5, -0.25, -1];
const ENCODED: [SampleFormat, string][] = [
  ['U8', '80 c0 60 00'],
  ['S16LE', '0000 0040 00e0 0080'],
  ['S16BE', '0000 4000 e000 8000'],
  ['S24LE', '000000 000040 0000e0 000080'],
  ['S24_32LE', '00000000 00004000 0000e0ff 000080ff'],
  ['S32LE', '00000000 00000040 000000e0 00000080'],
  ['F32BE', '00000000 3f000000 be800000 bf800000'],
  ['F64LE', '0000000000000000 000000000000e03f 000000000000d0bf 000000000000f0bf'],
];

test.each(ENCODED)('%s is played and recorded exactly', async (format, hex) => {
  const bytes = Buffer.from(hex.replaceAll(' ', ''), 'hex');
  const [player, recorder] = [stream(Direction.Output, { format }), stream(Direction.Input, { format })];
  const heard = play(player, []);
  player.ring.write(bytes);
  rig.link(rig.add(source((frame) => LEVELS[frame])), recorder);
  await rig.cycle();
  expect([heard(), recorded(recorder)]).toEqual([[LEVELS], bytes]);
});

test('what is too loud for a format is clipped, and a port with no link records silence', async () => {
  const recorder = stream(Direction.Input, { format: 'S16LE', positions: STEREO });
  rig.link(rig.add(source((frame) => [1, 3, -3, 0.5][frame])), recorder, { input: 1 });
  await rig.cycle();
  const samples = new Int16Array(Uint8Array.from(recorded(recorder)).buffer);
  expect([...samples]).toEqual([0, 32767, 0, 32767, 0, -32768, 0, 16384]);
});

test('volumes and mute apply from the next cycle, and a muted stream runs on', async () => {
  const player = stream(Direction.Output, { positions: STEREO });
  const heard = play(
    player,
    range(1, 16).flatMap((value) => [value, -value]),
  );
  const scaled = (first: number, ...gains: number[]) =>
    gains.map((gain) => range(first, 4).map((value) => value * gain));
  await rig.cycle();
  expect(heard()).toEqual(scaled(1, 1, -1));
  setProps(player, { [PropKey.channelVolumes]: pod.floats([0.5, 0.25]) });
  await rig.cycle();
  expect(heard()).toEqual(scaled(5, 0.5, -0.25));
  setProps(player, { [PropKey.mute]: pod.bool(true) });
  await rig.cycle();
  expect(heard()).toEqual([zeros(4), zeros(4)]);
  setProps(player, { [PropKey.mute]: pod.bool(false), [PropKey.volume]: pod.float(0.5) });
  await rig.cycle();
  expect(heard()).toEqual(scaled(13, 0.25, -0.125));
});

test('a volume that is set before the start holds from the first sample', async () => {
  const recorder = stream(Direction.Input, {});
  rig.command(recorder, 'Suspend');
  setProps(recorder, { [PropKey.channelVolumes]: pod.floats([0.125]) });
  rig.command(recorder, 'Start');
  rig.link(rig.add(source()), recorder);
  await rig.cycle();
  expect(floatsOf(recorded(recorder))).toEqual([0.125, 0.25, 0.375, 0.5]);
});

test.each<[Positions, Positions, number[], number[]]>([
  [['MONO'], STEREO, [0.5], [0.5, 0.5]],
  [STEREO, ['MONO'], [0.5, 0.25], [0.375]],
  [['FR', 'FL'], STEREO, [0.5, 0.25], [0.25, 0.5]],
  [['FL', 'FR', 'FC'], STEREO, [0, 0, 1], [Math.fround(Math.SQRT1_2), Math.fround(Math.SQRT1_2)]],
])('%j is mixed to the ports %j', async (positions, ports, frame, mixed) => {
  const heard = play(stream(Direction.Output, { positions }, ports), frames(4, frame));
  await rig.cycle();
  expect(heard()).toEqual(mixed.map((value) => frames(4, [value])));
});

test('the monitor of a null sink has the sum of its links in the same cycle', async () => {
  const props = {
    'audio.position': '[ FL FR ]',
    'adapter.auto-port-config': '{ mode = dsp, monitor = true }',
  };
  const nullSink = rig.add(createNode('support.null-audio-sink', dictOf(props)));
  const out = rig.add(sink(2));
  rig.linkChannels(rig.add(source((frame, channel) => frame + 1 + 10 * channel, 2)), nullSink, 2);
  rig.link(rig.add(source(() => 100)), nullSink);
  rig.linkChannels(nullSink, out, 2);
  await rig.cycle();
  setProps(nullSink, { [PropKey.monitorVolumes]: pod.floats([1, 2]) });
  await rig.cycle();
  expect([out.take(0), out.take(1)]).toEqual([range(101, 8), [11, 12, 13, 14, 30, 32, 34, 36]]);
});

test('a resampled stream is the same tone, and takes just the frames of its own rate', async () => {
  rig.setPace(160);
  const tone = (frame: number, rate: number) => 0.5 * Math.sin((2 * Math.PI * 1000 * frame) / rate);
  const player = stream(Direction.Output, { rate: 44100 });
  const heard = play(
    player,
    range(0, 8000).map((frame) => tone(frame, 44100)),
  );
  await rig.cycle(10);
  heard();
  const before = player.ring.readPosition;
  await rig.cycle(30);
  expect((player.ring.readPosition - before) / 4).toBe(30 * 147);
  const [samples] = heard();
  // 48 frames are one period, so the tone repeats whatever the resampler's delay.
  const worst = Math.max(...samples.slice(48).map((sample, frame) => Math.abs(sample - samples[frame])));
  expect(worst).toBeLessThan(1e-4);
  expect(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length).toBeCloseTo(0.125, 4);
});

test('when the graph changes to the rate of a stream, that waits one cycle and is exact from then on', async () => {
  const player = stream(Direction.Output, { rate: 44100 });
  const heard = play(player, []);
  await rig.cycle();
  player.ring.write(new Uint8Array(Float32Array.from(range(1, 8)).buffer));
  rig.setPace(4, 44100);
  await rig.cycle(3);
  expect(heard()).toEqual([[...zeros(8), ...range(1, 8)]]);
});
