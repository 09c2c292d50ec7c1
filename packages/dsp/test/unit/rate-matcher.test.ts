import { expect, test } from '@jest/globals';
import { arena } from '@pipeloom/sys-native';
import { RateMatcher } from '../../src/render.js';
import { audio, converterFor, memory, noise, putFloats, sine } from '../helpers.js';

const RATE = 48000;
const QUANTUM = 1024;
/** A sine of 1 kHz repeats after this many frames. */
const PERIOD = 48;

/** The most by which a sample departs from the sine that the two before it lie on. */
function roughness(samples: Float32Array): number {
  const factor = 2 * Math.cos((2 * Math.PI) / PERIOD);
  let worst = 0;
  for (let at = 2; at < samples.length; at++) {
    const step = samples[at] - factor * samples[at - 1] + samples[at - 2];
    if (step > worst || -step > worst) worst = step > 0 ? step : -step;
  }
  return worst;
}

interface Bridge {
  /** How much faster the writer's clock runs. */
  ppm: number;
  seconds: number;
  /** The writer delivers this many frames at a time. */
  burst?: number;
  /** The most by which a measurement of the delay is wrong, in frames. */
  jitter?: number;
  surplus?: number;
  audible?: boolean;
}

/** A writer fills a buffer on one clock, and a converter empties it on another. */
function simulate({ ppm, seconds, burst = 1, jitter = 0, surplus = 0, audible = false }: Bridge) {
  const { converter } = converterFor(audio('F32P'), audio('F32P'), {}, true);
  const matcher = new RateMatcher(RATE);
  const source = putFloats(sine(2 * QUANTUM, 1 / PERIOD));
  const output = memory.take(4 * (QUANTUM + 2));
  const heard = arena.f32.subarray(output >> 2, (output >> 2) + QUANTUM + 2);
  const wobble = noise(9973).map((value) => Math.round(value * jitter));
  const target = 2 * QUANTUM;
  const errors: number[] = [];
  const adjusts: number[] = [];
  let [read, rough, underruns] = [0, 0, 0];
  converter.output[0] = output + 8;
  for (let cycle = 0; cycle < (seconds * RATE) / QUANTUM; cycle++) {
    const written = target + surplus + Math.floor((cycle * QUANTUM * (1 + ppm / 1e6)) / burst) * burst;
    const error = written - read + converter.pending - target;
    converter.setRateAdjust(matcher.update(error + wobble[cycle % wobble.length], QUANTUM));
    converter.input[0] = audible ? source + 4 * (read % PERIOD) : 0;
    heard.copyWithin(0, QUANTUM);
    if (converter.process(written - read, QUANTUM) < QUANTUM) underruns++;
    read += converter.consumed;
    if (audible && cycle > 0) rough = Math.max(rough, roughness(heard));
    errors.push(error);
    adjusts.push(matcher.adjust / 1000 - ppm);
  }
  const worst = (values: number[], second: number) =>
    values.slice((second * RATE) / QUANTUM).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return {
    underruns,
    rough,
    least: errors.reduce((least, error) => Math.min(least, error)),
    framesOffAfter: (second: number) => worst(errors, second),
    ppmOffAfter: (second: number) => worst(adjusts, second),
  };
}

test('clocks 200 ppm apart keep their delay for an hour, and a sine stays whole', () => {
  const run = simulate({ ppm: 200, seconds: 3600, jitter: 8, audible: true });
  expect(run.underruns).toBe(0);
  expect(run.framesOffAfter(0)).toBeLessThan(24);
  expect(run.framesOffAfter(120)).toBeLessThan(4);
  expect(run.ppmOffAfter(120)).toBeLessThan(10);
  // One lost or repeated sample would give up to 0.065.
  expect(run.rough).toBeGreaterThan(0);
  expect(run.rough).toBeLessThan(1e-4);
});

test.each([-200, 2000])('a writer at %d ppm that delivers in bursts is followed', (ppm) => {
  const run = simulate({ ppm, seconds: 900, burst: 512 });
  expect(run.underruns).toBe(0);
  expect(run.framesOffAfter(0)).toBeLessThan(QUANTUM);
});

test('a large surplus is worked off without running dry', () => {
  const run = simulate({ ppm: 0, seconds: 240, surplus: 20000 });
  expect(run.least).toBeGreaterThan(-100);
  expect(run.framesOffAfter(180)).toBeLessThan(4);
});

test('the adjustment is bounded, relock keeps the drift and reset forgets it', () => {
  for (const rate of [8000, 48000, 384000]) {
    const matcher = new RateMatcher(rate, 1_000_000);
    expect([matcher.update(2 ** 30, rate), matcher.update(-(2 ** 30), rate)]).toEqual([
      1_000_000, -1_000_000,
    ]);
    matcher.reset();
    matcher.update(2, rate);
    matcher.relock();
    expect(matcher.adjust).toBeGreaterThan(0);
    matcher.reset();
    expect(matcher.adjust).toBe(0);
  }
});
