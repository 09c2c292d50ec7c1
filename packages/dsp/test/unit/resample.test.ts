import { expect, test } from '@jest/globals';
import { arena } from '@pipeloom/sys-native';
import { Field } from '../../src/resample/state.js';
import {
  audio,
  converterFor,
  convertFloats,
  decibels,
  describeVariants,
  fitSine,
  floatsAt,
  largestDifference,
  memory,
  noise,
  putFloats,
  sine,
} from '../helpers.js';

function resampleSine(
  hertz: number,
  from: number,
  to: number,
  { quality = 4, adjust = NaN, channels = 2 } = {},
) {
  const adaptive = !Number.isNaN(adjust);
  const props = { 'resample.quality': quality };
  const { converter } = converterFor(
    audio('F32P', channels, from),
    audio('F32P', channels, to),
    props,
    adaptive,
  );
  if (adaptive) converter.setRateAdjust(adjust);
  const input = sine(converter.inputFramesFor(5000), hertz / from);
  const output = convertFloats(converter, new Array(channels).fill(input), 5000)[channels - 1].slice(1000);
  const { amplitude, sinad } = fitSine(output, (hertz / to) * (1 + (adjust || 0) / 1e9));
  return { level: decibels(amplitude / 0.5), sinad, output };
}

describeVariants(() => {
  test.each([1000, 10000, 17000])('%d Hz from 44.1 to 48 kHz has 135 dB SINAD, within 0.25 dB', (hertz) => {
    for (const options of [{}, { channels: 1 }, { adjust: 0 }, { quality: 10 }]) {
      const { level, sinad } = resampleSine(hertz, 44100, 48000, options);
      expect(sinad).toBeGreaterThan(135);
      expect(Math.abs(level)).toBeLessThan(0.25);
    }
  });

  test.each([
    [48000, 44100],
    [96000, 48000],
    [8000, 48000],
    [192000, 8000],
    [44101, 48000],
  ])('from %d to %d Hz is clean', (from, to) => {
    const { level, sinad } = resampleSine(997, from, to);
    expect(sinad).toBeGreaterThan(130);
    expect(Math.abs(level)).toBeLessThan(0.01);
  });

  test('what the lower rate cannot carry is removed', () => {
    const { output } = resampleSine(30000, 96000, 48000);
    expect(decibels(Math.max(...output.map(Math.abs)) / 0.5)).toBeLessThan(-125);
  });

  test('a lower quality is worse and still usable', () => {
    const { sinad } = resampleSine(10000, 44100, 48000, { quality: 0 });
    expect(sinad).toBeGreaterThan(55);
    expect(sinad).toBeLessThan(100);
  });

  test.each([200_000, -3_000_000])('an adjustment of %d ppb shifts the pitch by that much', (adjust) => {
    expect(resampleSine(1000, 48000, 48000, { adjust }).sinad).toBeGreaterThan(110);
  });

  test('an adaptive converter is exact until it is adjusted', () => {
    const { converter } = converterFor(audio('F32P'), audio('F32P'), {}, true);
    const [output] = convertFloats(converter, [noise(500)]);
    expect(output).toEqual(noise(500 - converter.pending));
  });

  test.each([
    [44100, 48000],
    [48000, 8000],
    [8000, 96000],
  ])('from %d to %d Hz, the size of the calls does not matter', (from, to) => {
    const input = noise(9000);
    const [whole] = convertFloats(
      converterFor(audio('F32P', 1, from), audio('F32P', 1, to)).converter,
      [input],
      6000,
    );
    const { converter } = converterFor(audio('F32P', 1, from), audio('F32LE', 1, to));
    const [source, target] = [putFloats(input), memory.take(4 * whole.length)];
    for (let turn = 0, read = 0, written = 0; written < whole.length; turn++) {
      const frames = Math.min([1, 7, 128, 2500, 0, 33][turn % 6], whole.length - written);
      const needed = converter.inputFramesFor(frames);
      converter.input[0] = source + 4 * read;
      converter.output[0] = target + 4 * written;
      expect(converter.outputFramesFor(needed)).toBeGreaterThanOrEqual(frames);
      expect([converter.process(input.length - read, frames), converter.consumed]).toEqual([frames, needed]);
      read += needed;
      written += frames;
    }
    expect(largestDifference(floatsAt(target, whole.length), whole)).toBe(0);
  });

  test('output is in step with input, and silence drains the tail', () => {
    const { converter } = converterFor(audio('F32P', 1, 24000), audio('F32P'));
    const [head] = convertFloats(converter, [[...new Array(99).fill(0), 1]], 400);
    expect([head.length, converter.drained]).toEqual([2 * (100 - converter.pending), false]);
    converter.input[0] = 0;
    const output = [...head, ...floatsAt(converter.output[0], converter.process(100, 400))];
    expect(output.indexOf(Math.max(...output))).toBe(198);
    expect([converter.drained, converter.silent]).toEqual([true, false]);
    expect(floatsAt(converter.output[0], converter.process(100, 400))).toEqual(new Array(200).fill(0));
    expect(converter.silent).toBe(true);
  });

  test('NaN does not spread, and reset forgets the past', () => {
    const { converter } = converterFor(audio('F32P', 1, 44100), audio('F32P'));
    const clean = convertFloats(converter, [noise(300).with(100, 0).with(101, 0)]);
    converter.reset();
    expect(convertFloats(converter, [noise(300).with(100, NaN).with(101, Infinity)])).toEqual(clean);
  });

  test('peaks mode gives the largest size in each period', () => {
    const { converter } = converterFor(audio('F32P'), audio('F32P', 1, 25), { 'resample.peaks': true });
    const input = noise(1920 * 5).map((value, at) => Math.fround(value / (1 + at / 1000)));
    const peaks: number[] = [];
    for (let at = 0; at < input.length; at += 128)
      peaks.push(...convertFloats(converter, [input.slice(at, at + 128)])[0]);
    expect(peaks).toEqual(
      [0, 1, 2, 3, 4].map((n) => Math.max(...input.slice(n * 1920, (n + 1) * 1920).map(Math.abs))),
    );
  });
});

test('streams with the same rates share a table', () => {
  const tableOf = (rate: number, channels: number) => {
    const { setup } = converterFor(audio('S16LE', channels, rate), audio('F32P', 2));
    return arena.i32[(setup.plan.resampler!.state >> 2) + Field.table];
  };
  expect(tableOf(44100, 1)).toBe(tableOf(44100, 2));
  expect(tableOf(44100, 2)).not.toBe(tableOf(32000, 2));
});
