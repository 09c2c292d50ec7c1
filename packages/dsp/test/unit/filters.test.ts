import { expect, test } from '@jest/globals';
import {
  addBiquads,
  addConvolver,
  addDelay,
  addMixer,
  type BiquadType,
  controlPatch,
  designBiquad,
} from '../../src/index.js';
import { FilterRunner } from '../../src/render.js';
import { builder, changeUnderSine, ends, levelOf, RATE, run } from '../filter-rig.js';
import { decibels, describeVariants, largestDifference, noise, sine } from '../helpers.js';

describeVariants(() => {
  test.each<[BiquadType, number, number]>([
    ['peaking', 1000, -12],
    ['peaking', 20, 0],
    ['lowpass', 1000, -3.01],
    ['lowpass', 20, 0],
    ['highpass', 1000, -3.01],
    ['highpass', 20000, 0],
    ['bandpass', 1000, 0],
    ['lowshelf', 20, -12],
    ['lowshelf', 1000, -6],
    ['highshelf', 20000, -12],
    ['highshelf', 1000, -6],
    ['notch', 20, 0],
    ['allpass', 700, 0],
  ])('a %s filter at 1 kHz passes %d Hz at %d dB', (type, hertz, level) => {
    addBiquads(builder, ends, [designBiquad({ type, frequency: 1000, q: Math.SQRT1_2, gain: -12 }, RATE)]);
    expect(Math.abs(levelOf(run(sine(4800, hertz / RATE)), hertz) - level)).toBeLessThan(0.03);
  });

  test('a biquad moves to new coefficients without a click', () => {
    const shelf = (gain: number) => designBiquad({ type: 'highshelf', frequency: 0, q: 1, gain }, RATE);
    const peak = designBiquad({ type: 'peaking', frequency: 100, q: 1, gain: -12 }, RATE);
    const move = addBiquads(builder, ends, [shelf(0), shelf(0)]);
    for (const [patch, level] of [
      [move(1, shelf(-20)), -20],
      [move(0, peak), -32],
    ] as const) {
      const result = changeUnderSine(patch);
      expect(result.level).toBeCloseTo(level, 1);
      expect(result.largestStep).toBeLessThan(0.007);
    }
  });

  test.each([NaN, Infinity])('%d does not stick in a biquad', (bad) => {
    addBiquads(builder, ends, [designBiquad({ type: 'lowpass', frequency: 5000, q: 0, gain: 0 }, RATE)]);
    const output = run(sine(4800, 100 / RATE).with(50, bad));
    expect(output.every(Number.isFinite)).toBe(true);
    expect(levelOf(output, 100)).toBeCloseTo(0, 2);
  });

  test('a mixer follows its gain without a click', () => {
    const gain = builder.control(0.75);
    addMixer(
      builder,
      [
        { samples: ends.input, gain },
        { samples: ends.input, gain: builder.control(0.25) },
      ],
      ends.output,
    );
    const { level, largestStep } = changeUnderSine(controlPatch(gain, 0));
    expect(level).toBeCloseTo(decibels(0.25), 3);
    expect(largestStep).toBeLessThan(0.007);
  });

  test('a delay is exact, and fades to a new length', () => {
    const seconds = builder.control(0.01);
    addDelay(builder, ends, seconds, 0.015);
    const { input, output, largestStep } = changeUnderSine(controlPatch(seconds, 1));
    expect(output.slice(0, 4920)).toEqual([
      ...new Array(480).fill(0),
      ...input.slice(0, 4440).map(Math.fround),
    ]);
    expect(output.slice(6000)).toEqual(input.slice(6000 - 720, -720).map(Math.fround));
    expect(largestStep).toBeLessThan(0.008);
  });

  test.each([
    [1, {}],
    [128, {}],
    [129, {}],
    [5000, {}],
    [2100, { block: 64, tail: 256 }],
    [700, { block: 256, tail: 1 }],
  ])('a convolver of %d taps with %j matches direct convolution', (length, partitions) => {
    const impulse = Float32Array.from(noise(length, 7), (tap) => tap / Math.sqrt(length));
    const input = noise(length + 4200);
    addConvolver(builder, ends, impulse, partitions);
    const direct = input.map((_, at) => {
      let sum = 0;
      for (let tap = 0; tap <= at && tap < length; tap++) sum += impulse[tap] * input[at - tap];
      return sum;
    });
    expect(largestDifference(run(input), direct)).toBeLessThan(3e-6);
    new FilterRunner(builder.plan).reset();
    expect(largestDifference(run(input), direct)).toBeLessThan(3e-6);
  });
});
