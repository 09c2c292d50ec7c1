import { afterEach, beforeEach } from '@jest/globals';
import { arena } from '@pipeloom/sys-native';
import { type Ends, FilterBuilder, type FilterPatch } from '../src/index.js';
import { FilterRunner } from '../src/render.js';
import { decibels, fitSine, floatsAt, sine } from './helpers.js';

export const RATE = 48000;
/** Fresh for each test. */
export let builder: FilterBuilder;
export let ends: Ends;

beforeEach(() => {
  builder = new FilterBuilder(RATE, 1024);
  ends = { input: builder.buffer(), output: builder.buffer() };
});
afterEach(() => builder.close());

/** Runs the program in pieces of uneven length. */
export function run(input: number[], patches: FilterPatch[] = []): number[] {
  const runner = new FilterRunner(structuredClone(builder.plan));
  runner.apply(structuredClone(patches));
  const output: number[] = [];
  for (let turn = 0; output.length < input.length; turn++) {
    const piece = input.slice(output.length, output.length + [128, 1, 1024, 37, 300][turn % 5]);
    arena.f32.set(piece, ends.input >> 2);
    runner.run(piece.length);
    output.push(...floatsAt(ends.output, piece.length));
  }
  return output;
}

export const levelOf = (output: number[], hertz: number) =>
  decibels(fitSine(output.slice(-2400), hertz / RATE).amplitude / 0.5);

/** Changes something at the crest of a 100 Hz sine, whose own steps are at most 0.0066. */
export function changeUnderSine(patch: FilterPatch) {
  const input = sine(9720, 100 / RATE);
  const output = [...run(input.slice(0, 4920)), ...run(input.slice(4920), [patch])];
  const steps = output.slice(4001).map((value, at) => Math.abs(value - output[4000 + at]));
  return { level: levelOf(output, 100), largestStep: Math.max(...steps), input, output };
}
