import { expect, test } from '@jest/globals';
import {
  discontinuities,
  encodeWav,
  fitSine,
  floatToS16,
  noise,
  pitch,
  readWav,
  requireClip,
  s16ToFloat,
  sine,
} from '@pipeloom/testkit';

const tone = sine({ frequency: 997, frames: 9600, amplitude: 0.999 });

test('a sine of 16 bits measures as theory says', () => {
  const fit = fitSine(s16ToFloat(floatToS16(tone)), 997);
  expect(Math.abs(fit.sinad - (6.02 * 16 + 1.76))).toBeLessThan(0.3);
  expect(fit.amplitude).toBeCloseTo(0.999, 5);
  expect(pitch(tone)).toBeCloseTo(997, 2);
});

test('one lost sample shows as a discontinuity', () => {
  expect(discontinuities(tone, 997)).toEqual([]);
  expect(
    discontinuities(
      tone.filter((_, at) => at !== 5008),
      997,
    ),
  ).toEqual([5008]);
});

test('a clip is found after a trip through a WAV file, and one wrong bit is named', () => {
  const clip = noise({ frames: 100 });
  const recording = new Int16Array(400);
  recording.set(clip, 50);
  expect(requireClip(readWav(encodeWav(recording)).samples, clip)).toBe(50);
  recording[80] ^= 1;
  expect(() => requireClip(recording, clip)).toThrow(/only the first 30 /);
});
