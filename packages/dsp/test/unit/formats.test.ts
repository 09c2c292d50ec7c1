import { expect, test } from '@jest/globals';
import type { SampleFormat } from '@pipeloom/spa';
import { isPlanar, SAMPLE_FORMATS, sampleSize, silenceByte } from '../../src/index.js';
import { mix, scale } from '../../src/render.js';
import {
  audio,
  bytesAt,
  converterFor,
  convertFloats,
  describeVariants,
  floatsAt,
  memory,
  noise,
  putBytes,
  putFloats,
} from '../helpers.js';

function encode(format: SampleFormat, planes: number[][]): Buffer[] {
  const { converter } = converterFor(audio('F32P', planes.length), audio(format, planes.length));
  const size = (planes[0].length * planes.length * sampleSize(format)) / converter.output.length;
  converter.input.set(planes.map(putFloats));
  converter.output.set(Array.from(converter.output, () => memory.take(size)));
  converter.process(planes[0].length, planes[0].length);
  return Array.from(converter.output, (address) => bytesAt(address, size));
}

function decode(format: SampleFormat, channels: number, planes: Buffer[]): number[][] {
  const { converter } = converterFor(audio(format, channels), audio('F32P', channels));
  const frames = (planes[0].length * planes.length) / channels / sampleSize(format);
  converter.input.set(planes.map(putBytes));
  converter.output.set(Array.from(converter.output, () => memory.take(4 * frames)));
  converter.process(frames, frames);
  return Array.from(converter.output, (address) => floatsAt(address, frames));
}

/** Writes a sample with Node's own codecs. */
function reference(format: SampleFormat, value: number): Buffer {
  const bytes = Buffer.alloc(sampleSize(format));
  if (format.startsWith('F32')) bytes.writeFloatLE(value);
  else if (format.startsWith('F64')) bytes.writeDoubleLE(value);
  else if (format.startsWith('U8')) bytes.writeUInt8(value * 128 + 128);
  else bytes.writeIntLE(value * 2 ** (parseInt(format.slice(1)) - 1), 0, bytes.length);
  return format.endsWith('BE') ? bytes.reverse() : bytes;
}

const addressTable = (addresses: number[]) => putBytes(new Uint8Array(Int32Array.from(addresses).buffer));

describeVariants(() => {
  test.each(SAMPLE_FORMATS.filter((format) => !format.endsWith('LAW')))('%s is exact both ways', (format) => {
    const steps = 2 ** (Math.min(24, parseInt(format.slice(1))) - 1);
    for (const [channels, frames] of [
      [1, 1043],
      [2, 531],
      [3, 37],
      [4, 19],
      [6, 203],
      [11, 101],
    ]) {
      const planes = Array.from({ length: channels }, (_, channel) =>
        [-1, 1 - 1 / steps, ...noise(frames - 2, channel + 1)].map(
          (value) => Math.floor(value * steps) / steps,
        ),
      );
      const ordered = isPlanar(format)
        ? planes
        : [planes[0].flatMap((_, at) => planes.map((plane) => plane[at]))];
      const coded = ordered.map((plane) => Buffer.concat(plane.map((value) => reference(format, value))));
      expect(encode(format, planes).map((plane) => plane.toString('hex'))).toEqual(
        coded.map((plane) => plane.toString('hex')),
      );
      expect(decode(format, channels, coded).join()).toBe(planes.join());
    }
  });

  test.each([1, 2])('integers round, clip, and are zero for NaN, with %d channels', (channels) => {
    const repeat = (values: number[]) => Array.from({ length: 37 }, (_, at) => values[at % values.length]);
    const planes = new Array(channels).fill(
      repeat([1, -1, 7, -7, 1e30, -1e30, NaN, 0.6 / 32768, -1.4 / 32768]),
    );
    const read = (format: SampleFormat, size: number) => {
      const [bytes] = encode(format, planes);
      return planes[0].map((_: number, at: number) => bytes.readIntLE(at * size * channels, size));
    };
    expect(read('S16LE', 2)).toEqual(repeat([32767, -32768, 32767, -32768, 32767, -32768, 0, 1, -1]));
    const [most, least] = [2 ** 31 - 1, -(2 ** 31)];
    expect(read('S32LE', 4)).toEqual(repeat([most, least, most, least, most, least, 0, 39322, -91750]));
  });

  test('A-law and µ-law have the values of G.711, and every code survives', () => {
    const codes = Buffer.from(Array.from({ length: 256 }, (_, code) => code));
    const [[alaw], [ulaw]] = [decode('ALAW', 1, [codes]), decode('ULAW', 1, [codes])];
    expect([0xd5, 0x55, 0xaa, 0x2a, 0x80].map((code) => alaw[code] * 32768)).toEqual([
      8, -8, 32256, -32256, 5504,
    ]);
    expect([0xff, 0xfe, 0x80, 0x00, 0xef].map((code) => ulaw[code] * 32768)).toEqual([
      0, 8, 32124, -32124, 132,
    ]);
    expect([...encode('ALAW', [alaw])[0]]).toEqual([...codes]);
    // The µ-law has two codes for zero.
    expect([...encode('ULAW', [ulaw])[0]]).toEqual([...codes].map((code) => (code === 0x7f ? 0xff : code)));
  });

  test('an input of 0 gives the silence of each format', () => {
    for (const format of SAMPLE_FORMATS) {
      const { converter } = converterFor(audio('S16LE'), audio(format));
      const size = 50 * sampleSize(format);
      converter.output[0] = putBytes(Buffer.alloc(size + 1, 7));
      expect([converter.process(50, 50), converter.silent]).toEqual([50, true]);
      expect([...bytesAt(converter.output[0], size + 1)]).toEqual([
        ...Buffer.alloc(size, silenceByte(format)),
        7,
      ]);
    }
  });

  test('one silent plane leaves the other, with and without gain', () => {
    const { setup, converter } = converterFor(audio('F32P', 2), audio('F32LE', 2));
    converter.input.set([0, putFloats([1, 0.5])]);
    converter.output[0] = memory.take(16);
    for (const volume of [1, 0.5]) {
      converter.setGains(setup.gains({ volume }));
      converter.process(2, 2);
      expect(floatsAt(converter.output[0], 4)).toEqual([0, volume, 0, volume / 2]);
    }
  });

  test.each(['S32LE', 'S24BE'] as const)('S32LE to %s keeps all the bits that fit', (format) => {
    const values = noise(3000).map(
      (value, at) => (Math.floor(value * 2 ** 23) * 256 + (format === 'S32LE' ? at % 256 : 0)) / 2 ** 31,
    );
    const { converter } = converterFor(audio('S32LE', 2), audio(format, 2));
    const expected = Buffer.concat(values.map((value) => reference(format, value)));
    converter.input[0] = putBytes(Buffer.concat(values.map((value) => reference('S32LE', value))));
    converter.output[0] = memory.take(expected.length);
    converter.process(1500, 1500);
    expect(bytesAt(converter.output[0], expected.length).equals(expected)).toBe(true);
  });

  test('volume, channel volumes and mute scale the samples', () => {
    const { setup, converter } = converterFor(audio('F32P', 1), audio('F32P', 2));
    const input = noise(1501);
    const times = (gain: number) => input.map((value) => value * gain + 0);
    converter.setGains(setup.gains({ volume: 0.5, channelVolumes: [0.25, 1], side: 'output' }));
    expect(convertFloats(converter, [input])).toEqual([times(0.125), times(0.5)]);
    converter.setGains(setup.gains({ channelVolumes: [0.25] }));
    expect(convertFloats(converter, [input])).toEqual([times(0.25), times(0.25)]);
    converter.setGains(setup.gains({ mute: true }));
    expect(convertFloats(converter, [input])).toEqual([times(0), times(0)]);
  });

  test.each([0, 1, 2, 5, 40])('mix sums %d sources', (count) => {
    const sources = Array.from({ length: count }, (_, index) => noise(109, index + 1));
    const sum = putFloats(new Array(110).fill(9));
    mix(sum, addressTable([0, ...sources.map(putFloats)]), count + 1, 109);
    const expected = noise(109).map((_, at) =>
      sources.reduce((total, source) => Math.fround(total + source[at]), 0),
    );
    expect(floatsAt(sum, 110)).toEqual([...expected, 9]);
  });

  test.each([NaN, Infinity, -Infinity])('%d in one source does not spoil a mix', (bad) => {
    for (const at of [0, 37, 42]) {
      const sources = Array.from({ length: 20 }, () => new Array(43).fill(1));
      sources[3][at] = bad;
      const sum = memory.take(4 * 43);
      mix(sum, addressTable(sources.map(putFloats)), 20, 43);
      expect(floatsAt(sum, 43)).toEqual(sources[0].map((_, index) => (index === at ? 19 : 20)));
    }
  });

  test('scale works in place', () => {
    const samples = putFloats(noise(45));
    scale(samples, samples, putFloats([0.5]), 45);
    expect(floatsAt(samples, 45)).toEqual(noise(45).map((value) => value / 2));
  });
});

test('a format that cannot be converted is named', () => {
  expect(() => converterFor(audio('U18LE'), audio('F32P'))).toThrow('U18LE is not supported');
  expect(() => converterFor(audio('U8', 1, 0), audio('F32P'))).toThrow('rate of 0 Hz');
  expect(() => converterFor(audio('U8', 65), audio('F32P'))).toThrow('not 65');
});
