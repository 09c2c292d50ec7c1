import { expect, test } from '@jest/globals';
import { DelayKeeper } from '../../src/tunnels/drift.js';

/** Runs a tunnel for an hour whose far end is fast by some parts per million, and writes in bursts of 20 ms. */
function simulate(ppm: number): { adapted: boolean; worst: number; last: number } {
  let [adapted, adjust, taken, worst, delay] = [false, 0, 0, 0, 0];
  const keeper = new DelayKeeper(
    { setAdaptive: (on) => (adapted = on), setRateAdjust: (next) => (adjust = next) },
    48000,
  );
  for (let frames = 0; frames < 3600 * 48000; frames += 1024) {
    delay = Math.floor((frames * (1 + ppm / 1e6)) / 960) * 960 - taken;
    taken += 1024 * (1 + adjust / 1e9);
    worst = Math.max(worst, Math.abs(delay));
    keeper.observe(4800 + delay, 1024);
  }
  return { adapted, worst: worst / 48, last: delay / 48 };
}

test('on one clock the samples stay untouched', () => {
  expect(simulate(0).adapted).toBe(false);
});

test.each([200, -200, 2000])('%d ppm apart, the delay stays bounded for an hour', (ppm) => {
  const { adapted, worst, last } = simulate(ppm);
  expect(adapted).toBe(true);
  expect(worst).toBeLessThan(55);
  expect(Math.abs(last)).toBeLessThan(25);
});
