import { expect, test } from '@jest/globals';
import { referencePath } from '@pipeloom/testkit';
import { addLadspa, controlPatch, findLadspaPlugin } from '../src/index.js';
import { builder, changeUnderSine, ends, RATE } from './filter-rig.js';

test("Debian's LADSPA amplifier runs, and its gain glides", () => {
  const plugin = findLadspaPlugin(referencePath('usr/lib/ladspa/amp.so'), 'amp_mono', RATE);
  expect(plugin.ports.map(({ name, direction, type }) => `${name} ${direction} ${type}`)).toEqual([
    'Gain input float',
    'Input input audio',
    'Output output audio',
  ]);
  const gain = builder.control(plugin.ports[0].initial);
  addLadspa(builder, plugin, [gain, ends.input, ends.output]);
  const { input, output, level, largestStep } = changeUnderSine(controlPatch(gain, 0.1));
  expect(output.slice(0, 4920)).toEqual(input.slice(0, 4920).map(Math.fround));
  expect(level).toBeCloseTo(-20, 3);
  expect(largestStep).toBeLessThan(0.015);
});

test('a plugin that cannot be loaded is explained', () => {
  expect(() => findLadspaPlugin('no-such-plugin', 'x', RATE)).toThrow(/"no-such-plugin" in .*LADSPA_PATH/);
  expect(() => findLadspaPlugin(referencePath('usr/lib/ladspa/amp.so'), 'amp', RATE)).toThrow(
    'only amp_mono, amp_stereo',
  );
});
