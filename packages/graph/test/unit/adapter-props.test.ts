// What an adapter's settings and Props do to the samples, and what it refuses.
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import {
  type AudioFormat,
  audioFormatToPod,
  type DictInit,
  dictOf,
  get,
  ObjectType,
  ParamId,
  paramFromJson,
  parseJson,
  pod,
  PropKey,
  type SampleFormat,
} from '@pipeloom/spa';
import { arena, Mapping } from '@pipeloom/sys-native';
import { AudioAdapter } from '../../src/adapter/audio-adapter.js';
import type { Endpoint } from '../../src/adapter/endpoint.js';
import { Direction } from '../../src/media-node.js';
import { inlinePlugin } from './offline.js';
import { floatsAt, range, sink, source } from './probes.js';
import { Rig } from './rig.js';

const ROOM = 4096;
const scratch = Mapping.allocate(4 * ROOM).address;
let rig: Rig;

beforeEach(() => void (rig = new Rig()));
afterEach(() => rig.close());

const mono = (rate = 48000, format: SampleFormat = 'F32LE'): AudioFormat => ({
  format,
  rate,
  positions: ['MONO'],
});
const offer = (format: AudioFormat) => [audioFormatToPod(format, ParamId.EnumFormat)];

function adapter(
  direction: Direction,
  endpoint: Endpoint,
  props: DictInit,
  format: AudioFormat,
  adaptive = false,
) {
  return new AudioAdapter({
    direction,
    props: dictOf({ 'node.name': 'it', 'adapter.auto-port-config': '{ mode = dsp, monitor = true }' }, props),
    formats: offer(format),
    endpoint: inlinePlugin<never, never, 'endpoint'>(() => endpoint),
    adaptive,
  });
}

/** Its endpoint asks for 10 % more speed, which only an adaptive one follows. */
function recorder(props: DictInit = {}, format = mono(), adaptive = false) {
  const heard: number[] = [];
  const endpoint: Endpoint = {
    transfer(pump) {
      pump.setRateAdjust(100_000_000);
      heard.push(...floatsAt(scratch, pump.move(scratch, ROOM)));
    },
  };
  return Object.assign(adapter(Direction.Input, endpoint, props, format, adaptive), {
    take: () => heard.splice(0),
  });
}

/** Plays through one interleaved port. */
function rawPlayer(sample: (frame: number) => number, rate: number) {
  let played = 0;
  const endpoint: Endpoint = {
    transfer(pump) {
      arena.f32.set(range(played, pump.wanted).map(sample), scratch >> 2);
      played += pump.move(scratch, pump.wanted);
    },
  };
  return adapter(
    Direction.Output,
    endpoint,
    { 'adapter.auto-port-config': '{ mode = convert }' },
    mono(rate),
  );
}

function setProps(node: AudioAdapter, json: string): void {
  node.setParam(ParamId.Props, 0, paramFromJson(ParamId.Props, parseJson(json)));
}

/** A recorder that is fed a constant 0.5. */
function fed(props: DictInit = {}) {
  const node = rig.add(recorder(props));
  rig.link(rig.add(source(() => 0.5)), node);
  const level = async () => {
    await rig.cycle(2);
    return node.take().at(-1);
  };
  return { node, level };
}

test.each([
  ['{ params = [ no.such.name 1 ] }', 'unknown name "no.such.name"'],
  ['{ params = [ node.latency "1/2" ] }', 'unknown name "node.latency"'],
  ['{ params = [ channelmix.normalize yes ] }', 'channelmix.normalize must be true or false, not yes'],
  ['{ params = [ dither.method 3 ] }', 'dither.method must be one of none,'],
  ['{ params = [ dither.noise 17 ] }', 'dither.noise must be a whole number from 0 to 16'],
  ['{ params = [ dither.noise [ 1 ] ] }', 'dither.noise must be a Bool, a number or a String'],
  ['{ params = [ dither.noise ] }', 'pairs of a name and a value'],
  ['{ params = 3 }', 'params must be a Struct'],
  ['{ params = [ channelmix.rear-delay 12.0 ] }', 'channelmix.rear-delay has no effect'],
  ['{ params = [ debug.wav-path a.wav ] }', 'debug.wav-path has no effect'],
  ['{ mute = null }', 'mute must be a Bool, not of type None'],
  ['{ rate = 1.1 }', 'no Props member rate'],
  ['{ volumeRampTime = 100 }', 'no Props member volumeRampTime'],
  ['{ 0x777 = 1 }', 'no Props member 1911'],
])('%s is refused, and a volume beside it applies', async (json, message) => {
  const { node, level } = fed();
  const settings = () => get.struct(node.info.params.get(ParamId.Props)?.values[0], PropKey.params);
  const before = settings();
  expect(() => setProps(node, json.replace('{', '{ volume = 0.5,'))).toThrow(message);
  expect(settings()).toEqual(before);
  expect(await level()).toBe(0.25);
});

test.each([
  ['channelmix.upmix-method', 'psd', pod.string('psd')],
  ['channelmix.lfe-cutoff', '150.0', pod.float(150)],
])('%s = %s is taken as from a file, and the caller learns what it lacks', (name, text, shown) => {
  const { node } = fed();
  expect(() => setProps(node, `{ params = [ ${name} ${text} ] }`)).toThrow(`${name} has no effect`);
  expect(get.pairs(node.info.params.get(ParamId.Props)?.values[0], PropKey.params)?.get(name)).toEqual(shown);
});

test('a volume of the wrong type is refused', () => {
  const param = pod.object(ObjectType.Props, ParamId.Props, { [PropKey.volume]: pod.int(0) });
  expect(() => fed().node.setParam(ParamId.Props, 0, param)).toThrow(
    'volume must be a Float, not of type Int',
  );
});

test('what only describes a volume, or asks for nothing, is taken', async () => {
  const { node, level } = fed();
  setProps(
    node,
    `{ channelVolumes = [ 0.5 ], channelMap = [ MONO ], volumeBase = 1, volumeStep = 0.1, rate = 1, latencyOffsetNsec = 0,
       params = [ channelmix.rear-delay 0.0, channelmix.lfe-cutoff 0.0, debug.wav-path "" ] }`,
  );
  expect(await level()).toBe(0.25);
});

test('a lock keeps every volume but the monitor’s, and does not fail the device that sets one', async () => {
  const { node, level } = fed();
  setProps(node, '{ volume = 0.5, params = [ channelmix.lock-volumes true ] }');
  for (const json of [
    '{ volume = 1 }',
    '{ mute = true }',
    '{ channelVolumes = [ 2 ] }',
    '{ softMute = true }',
  ])
    expect(() => setProps(node, json)).toThrow(expect.objectContaining({ code: 'EPERM' }));
  setProps(node, '{ volume = 0.5, mute = false, monitorVolumes = [ 0.25 ] }');
  setProps(node, '{ channelVolumes = [ 0.1 ], softVolumes = [ 0.1 ] }');
  const monitor = rig.add(sink());
  rig.link(node, monitor);
  expect([await level(), monitor.take().at(-1)]).toEqual([0.25, 0.125]);
});

test.each([
  ['{ volume = 0.5, channelVolumes = [ 0.5 ] }', 0.125],
  ['{ volume = 2, channelVolumes = [ 3 ] }', 0.5],
  ['{ mute = true, channelVolumes = [ 3 ] }', 0],
])('a locked stream that opens with %s passes 0.5 on as %d', async (json, heard) => {
  const { node, level } = fed({ 'channelmix.lock-volumes': true });
  node.setStartVolumes(paramFromJson(ParamId.Props, parseJson(json)));
  expect(await level()).toBe(heard);
});

test.each([
  [{}, 20, 10],
  [{ 'channelmix.max-volume': 16 }, 20, 16],
  [{ 'channelmix.max-volume': 1 }, 1.5, 1],
  [{ 'channelmix.min-volume': 0.25 }, 0, 0.25],
])('with %j a volume of %d is applied as %d, on the monitor too', async (props, asked, applied) => {
  const { node, level } = fed({ ...props, 'monitor.channel-volumes': true });
  const monitor = rig.add(sink());
  rig.link(node, monitor);
  setProps(node, `{ channelVolumes = [ ${asked} ] }`);
  expect([await level(), monitor.take().at(-1)]).toEqual([applied / 2, applied / 2]);
  setProps(node, '{ mute = true }');
  expect([await level(), monitor.take().at(-1)]).toEqual([0, 0]);
});

test('with resample.disable, a node that follows another clock passes its samples untouched', async () => {
  const [adapting, fixed] = [false, true].map((disable) =>
    rig.add(recorder({ 'resample.disable': disable }, mono(), true)),
  );
  const counter = rig.add(source());
  for (const node of [adapting, fixed]) rig.link(counter, node);
  await rig.cycle(10);
  expect(adapting.take().length).toBeLessThan(600);
  expect(fixed.take()).toEqual(range(1, 640));
});

test('with resample.disable, a change to another rate is refused and leaves the node running', async () => {
  const { node, level } = fed({ 'resample.disable': true });
  expect(() => node.setFormats(offer(mono(44100)))).toThrow('it has 44100 Hz and its ports have 48000 Hz');
  expect([await level(), node.format?.rate, rig.errors]).toEqual([0.5, 48000, []]);
});

test('resample.disable leaves a meter its peaks', async () => {
  const node = rig.add(recorder({ 'resample.disable': true, 'resample.peaks': true }, mono(750)));
  rig.link(rig.add(source()), node);
  await rig.cycle(3);
  expect(node.take()).toEqual([64, 128, 192]);
});

test.each([48000, 44100])(
  'links into an interleaved port at %d Hz are summed without a gap',
  async (rate) => {
    const format = audioFormatToPod(mono(rate));
    const node = rig.add(recorder({ 'adapter.auto-port-config': '{ mode = convert }' }, mono(rate)));
    rig.link(rig.add(rawPlayer((frame) => frame + 1, rate)), node, { format });
    // The second player begins later, so at 44.1 kHz it rounds its cycles differently.
    await rig.cycle(2);
    const alone = node.take().length;
    const unlink = rig.link(rig.add(rawPlayer((frame) => 10_000 + frame, rate)), node, { format });
    await rig.cycle(20);
    const both = node.take();
    expect(Math.abs(both.length - (20 * 64 * rate) / 48000)).toBeLessThan(2);
    expect(both).toEqual(range(0, both.length).map((frame) => alone + frame + 1 + 10_000 + frame));
    unlink();
    await rig.cycle();
    expect(Math.max(...node.take())).toBeLessThan(10_000);
  },
);

test('a sum of integers clips and does not wrap', async () => {
  const format = audioFormatToPod(mono(48000, 'S16LE'));
  const node = rig.add(recorder({ 'adapter.auto-port-config': '{ mode = convert }' }));
  for (const level of [0.75, 0.5])
    rig.link(rig.add(rawPlayer((frame) => (frame % 2 ? -level : level), 48000)), node, { format });
  await rig.cycle();
  expect(node.take()).toEqual(range(0, 64).map((frame) => (frame % 2 ? -1 : 32767 / 32768)));
});

test('an unknown port mode is refused before memory is mapped', () => {
  const allocate = jest.spyOn(Mapping, 'allocate');
  expect(() => recorder({ 'adapter.auto-port-config': '{ mode = dps }' })).toThrow(
    'adapter.auto-port-config must be an object whose mode is one of none, passthrough, convert, dsp, not { mode = dps }',
  );
  expect(allocate).not.toHaveBeenCalled();
  allocate.mockRestore();
});
