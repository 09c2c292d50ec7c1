import { describe, expect, test } from '@jest/globals';
import type { DictInit, SampleFormat } from '@pipeloom/spa';
import { SAMPLE_FORMATS, sampleSize } from '../../src/index.js';
import { useVariant, variantNames } from '../../src/kernels.js';
import {
  audio,
  bytesAt,
  converterFor,
  describeVariants,
  fitSine,
  memory,
  noise,
  putFloats,
  sine,
} from '../helpers.js';

const STEP = 2 ** -15;
const FRAMES = 2 ** 15;
const METHODS = ['rectangular', 'triangular', 'triangular-hf', 'wannamaker3', 'shaped5'];

interface Options {
  format?: SampleFormat;
  rate?: number;
  toRate?: number;
  channels?: number;
  /** The frames of one call. */
  piece?: number;
}

/** Every channel gets `input`. A number stands for that many frames without an input plane. */
function encode(input: number[] | number, props: DictInit, options: Options = {}): Buffer {
  const frames = typeof input === 'number' ? input : input.length;
  const { format = 'S16LE', rate = 48000, toRate = rate, channels = 1, piece = frames } = options;
  const { converter } = converterFor(audio('F32P', channels, rate), audio(format, channels, toRate), props);
  const stride = sampleSize(format) * channels;
  const [from, to] = [typeof input === 'number' ? 0 : putFloats(input), memory.take(frames * stride)];
  let made = 0;
  for (let done = 0; done < frames; done += piece) {
    converter.input.fill(from && from + 4 * done);
    converter.output[0] = to + made * stride;
    made += converter.process(Math.min(piece, frames - done), frames - made);
  }
  return bytesAt(to, made * stride);
}

function steps(input: number[] | number, props: DictInit, options: Options = {}): number[] {
  const bytes = encode(input, props, options);
  const size = sampleSize(options.format ?? 'S16LE');
  return Array.from({ length: bytes.length / size }, (_, at) => bytes.readIntLE(at * size, size));
}

function errors(input: number[], props: DictInit, options?: Options): number[] {
  return steps(input, props, options).map((value, at) => value - Math.fround(input[at]) / STEP);
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
const power = (values: number[]) => mean(values.map((value) => value * value));
const constant = (value: number) => new Array<number>(FRAMES).fill(value);
const music = sine(FRAMES, 0.01237, 0.3);

/** The density at a frequency in cycles per sample, averaged over Hann windows. White noise gives its variance. */
function density(values: number[], frequency: number): number {
  const size = 128;
  const window = Array.from({ length: size }, (_, at) => Math.sin((Math.PI * at) / size) ** 2);
  const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
    window.map((weight, at) => weight * wave(2 * Math.PI * frequency * at)),
  );
  const powers = [];
  for (let start = 0; start + size <= values.length; start += size / 2) {
    let [re, im] = [0, 0];
    for (let at = 0; at < size; at++) {
      re += values[start + at] * cos[at];
      im += values[start + at] * sin[at];
    }
    powers.push(re * re + im * im);
  }
  return mean(powers) / (size * power(window));
}

function response(taps: number[], frequency: number): number {
  const part = (wave: (angle: number) => number) =>
    taps.reduce((sum, tap, at) => sum + tap * wave(2 * Math.PI * frequency * at), 0);
  return part(Math.cos) ** 2 + part(Math.sin) ** 2;
}

/** By theory: rounding, and each random number of ±½ step, is white with a power of 1/12. */
const sloped = (frequency: number) => (1 + response([1, -1], frequency)) / 12;
const SPECTRA: Record<string, (frequency: number) => number> = {
  rectangular: () => 2 / 12,
  triangular: () => 3 / 12,
  'triangular-hf': sloped,
  wannamaker3: (frequency) => sloped(frequency) * response([1, -1.623, 0.982, -0.109], frequency),
  shaped5: (frequency) => (3 / 12) * response([1, -2.033, 2.165, -1.959, 1.59, -0.6149], frequency),
};

describeVariants(() => {
  test('without dither, a tone below half a step is lost and silence is exact', () => {
    for (const props of [{}, { 'dither.method': 'none', 'dither.noise': 0 }]) {
      expect(new Set(steps(sine(FRAMES, 0.02, 0.3 * STEP), props))).toEqual(new Set([0]));
      expect(converterFor(audio('F32P'), audio('S16LE'), props).setup.plan.dither).toBe(0);
    }
  });

  describe.each(METHODS)('%s', (method) => {
    const props = { 'dither.method': method };

    test('a tone of 0.3 steps survives, also through the resampler', () => {
      const tone = sine(FRAMES, 0.02, 0.3 * STEP);
      expect(Math.abs(fitSine(steps(tone, props), 0.02).amplitude - 0.3)).toBeLessThan(0.02);
      const resampled = steps(tone, props, { toRate: 44100 });
      expect(Math.abs(fitSine(resampled, (0.02 * 48000) / 44100).amplitude - 0.3)).toBeLessThan(0.02);
    });

    test('the error has no mean, and the variance and spectrum of the theory', () => {
      const error = errors(music, props);
      const variance = mean(Array.from({ length: 500 }, (_, at) => SPECTRA[method]((at + 0.5) / 1000)));
      expect(Math.abs(mean(error))).toBeLessThan(0.01);
      expect(Math.abs(power(error) / variance - 1)).toBeLessThan(0.04);
      for (const frequency of [0.03, 0.12, 0.2, 0.35, 0.45]) {
        const decibels = 10 * Math.log10(density(error, frequency) / SPECTRA[method](frequency));
        expect(Math.abs(decibels)).toBeLessThan(0.8);
      }
    });

    test('full scale clips and does not wrap, and the noise is as before right after it', () => {
      const loud = [1, -1, 7, -7, 1e30, -1e30].flatMap((value) => new Array<number>(500).fill(value));
      const result = steps([...loud, NaN, ...new Array<number>(500).fill(0)], props);
      expect(Math.min(...loud.map((value, at) => Math.sign(value) * result[at]))).toBeGreaterThan(32750);
      expect(Math.max(...result.slice(loud.length).map(Math.abs))).toBeLessThan(16);
    });
  });

  test('triangular noise makes the power of the error independent of the signal, and rectangular does not', () => {
    const powers = (method: string) =>
      [0, 0.25, 0.5].map((level) => power(errors(constant(level * STEP), { 'dither.method': method })));
    expect(powers('triangular')).toEqual([0.25, 0.25, 0.25].map((value) => expect.closeTo(value, 2)));
    expect(powers('rectangular')).toEqual([0, 0.1875, 0.25].map((value) => expect.closeTo(value, 2)));
  });

  test('each channel has noise of its own, which goes on without an input', () => {
    const both = steps(FRAMES, { 'dither.method': 'triangular' }, { channels: 2 });
    const [left, right] = [0, 1].map((channel) => both.filter((_, at) => at % 2 === channel));
    expect([power(left), power(right)]).toEqual([expect.closeTo(0.25, 1), expect.closeTo(0.25, 1)]);
    expect(Math.abs(mean(left.map((value, at) => value * right[at])))).toBeLessThan(0.01);
  });

  test('8 bits are dithered at their own step', () => {
    const result = steps(sine(FRAMES, 0.02, 0.3 / 128), { 'dither.method': 'triangular' }, { format: 'S8' });
    expect(fitSine(result, 0.02).amplitude).toBeCloseTo(0.3, 1);
    expect(new Set(result)).toEqual(new Set([-1, 0, 1]));
  });

  test('floats, G.711 and 24 bits or more are not dithered, and the first two get no noise', () => {
    const input = noise(2100);
    for (const format of SAMPLE_FORMATS.filter((name) => !/^[SU](8|16)/.test(name))) {
      const props = { 'dither.method': 'shaped5', 'dither.noise': format.startsWith('S') ? 0 : 4 };
      expect([format, encode(input, props, { format }).equals(encode(input, {}, { format }))]).toEqual([
        format,
        true,
      ]);
    }
  });

  test('at a low rate the noise is not shaped', () => {
    const at = (method: string, rate: number) => encode(music, { 'dither.method': method }, { rate });
    expect(at('shaped5', 32000).equals(at('triangular-hf', 32000))).toBe(true);
    expect(at('wannamaker3', 32000).equals(at('triangular-hf', 32000))).toBe(true);
    expect(at('shaped5', 44100).equals(at('triangular-hf', 44100))).toBe(false);
  });

  test.each([
    ['S16LE', 1, -1],
    ['S16LE', 3, -4],
    ['S24LE', 2, -2],
    ['S32LE', 2, -512],
  ] as const)(
    'dither.noise alone makes %s with %d bits flip to %d every 1024 frames',
    (format, bits, low) => {
      const expected = Array.from({ length: 5000 }, (_, at) => (Math.floor(at / 1024) % 2 ? low : 0));
      expect(steps(5000, { 'dither.noise': bits }, { format, piece: 300 })).toEqual(expected);
    },
  );

  test.each(['rectangular', 'triangular'])(
    '3 bits of dither.noise make %s a triangle of ±4 steps',
    (method) => {
      const result = steps(FRAMES, { 'dither.method': method, 'dither.noise': 3 });
      expect(power(result) / ((2 * 4 ** 2 + 1) / 12)).toBeCloseTo(1, 1);
      expect([Math.min(...result), Math.max(...result)]).toEqual([-4, 4]);
    },
  );
});

test.each(METHODS)('%s gives the same samples in every variant, however the calls are cut', (method) => {
  const results = variantNames.flatMap((name) => {
    useVariant(name);
    return [FRAMES, 37].map((piece) => encode(music, { 'dither.method': method }, { channels: 2, piece }));
  });
  expect(results.map((bytes) => bytes.equals(results[0]))).toEqual(results.map(() => true));
});
