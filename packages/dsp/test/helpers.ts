import { afterEach, beforeEach, describe } from '@jest/globals';
import { type AudioFormat, defaultPositions, dictOf, type DictInit, type SampleFormat } from '@pipeloom/spa';
import { arena } from '@pipeloom/sys-native';
import { ConverterSetup, Memory } from '../src/index.js';
import { useVariant, variantNames } from '../src/kernels.js';
import { Converter } from '../src/render.js';

/** Freed after each test. */
export const memory = new Memory();
const setups: ConverterSetup[] = [];

afterEach(() => {
  memory.close();
  for (const setup of setups.splice(0)) setup.close();
});

/** Runs the same tests on each variant of the kernels that this processor has. */
export function describeVariants(body: () => void): void {
  describe.each([...variantNames])('%s kernels', (name) => {
    beforeEach(() => useVariant(name));
    body();
  });
}

export function audio(format: SampleFormat, channels = 1, rate = 48000): AudioFormat {
  return { format, rate, positions: defaultPositions(channels) };
}

export function converterFor(from: AudioFormat, to: AudioFormat, props: DictInit = {}, adaptive = false) {
  const setup = new ConverterSetup({ from, to, maxFrames: 8192, props: dictOf(props), adaptive });
  setups.push(setup);
  return { setup, converter: new Converter(structuredClone(setup.plan)) };
}

export function putBytes(bytes: ArrayLike<number>): number {
  const address = memory.take(bytes.length);
  arena.u8.set(bytes, address);
  return address;
}

export function putFloats(samples: ArrayLike<number>): number {
  const address = memory.take(4 * samples.length);
  arena.f32.set(samples, address >> 2);
  return address;
}

export function bytesAt(address: number, count: number): Buffer {
  return Buffer.from(arena.u8.subarray(address, address + count));
}

export function floatsAt(address: number, count: number): number[] {
  return Array.from(arena.f32.subarray(address >> 2, (address >> 2) + count));
}

/** The same noise between -1 and 1 on every run. */
export function noise(count: number, seed = 1): number[] {
  return Array.from({ length: count }, () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    return Math.fround(seed / 2 ** 31);
  });
}

/** @param frequency in cycles per sample */
export function sine(count: number, frequency: number, amplitude = 0.5): number[] {
  return Array.from({ length: count }, (_, index) => amplitude * Math.sin(2 * Math.PI * frequency * index));
}

export const decibels = (ratio: number): number => 20 * Math.log10(ratio);

/** Fits a sine of a known frequency by least squares. Gives its amplitude, and its power over the rest in dB. */
export function fitSine(samples: number[], frequency: number): { amplitude: number; sinad: number } {
  const s = samples.map((_, index) => Math.sin(2 * Math.PI * frequency * index));
  const c = samples.map((_, index) => Math.cos(2 * Math.PI * frequency * index));
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, index) => sum + value * b[index], 0);
  const [ss, cc, sc, ys, yc] = [dot(s, s), dot(c, c), dot(s, c), dot(samples, s), dot(samples, c)];
  const [a, b] = [(ys * cc - yc * sc) / (ss * cc - sc * sc), (yc * ss - ys * sc) / (ss * cc - sc * sc)];
  const rest = samples.map((value, index) => value - a * s[index] - b * c[index]);
  const amplitude = Math.hypot(a, b);
  return { amplitude, sinad: decibels(amplitude / Math.sqrt((2 * dot(rest, rest)) / samples.length)) };
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : Infinity;
  for (let index = 0; index < a.length; index++) largest = Math.max(largest, Math.abs(a[index] - b[index]));
  return largest;
}

/** Pushes planes of floats through a converter in one call. */
export function convertFloats(converter: Converter, planes: number[][], room = planes[0].length): number[][] {
  converter.input.set(planes.map(putFloats));
  converter.output.set(Array.from(converter.output, () => putFloats(new Array(room).fill(9))));
  const frames = converter.process(planes[0].length, room);
  return Array.from(converter.output, (address) => floatsAt(address, frames));
}
