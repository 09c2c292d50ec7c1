// What one node takes in comes out of another, in the same cycle or after a delay.
import { addDelay } from '@pipeloom/dsp';
import type { PairArguments } from '../../arguments/pair.js';
import { openPair, type PairOptions, planeAt } from '../../bridge/pair.js';
import type { ModuleInstance } from '../../instance/instance.js';

export function startLoopback(module: ModuleInstance, sides: PairArguments, delaySeconds: number): void {
  const build: PairOptions['build'] = (builder, input, output) => {
    for (let channel = 0; channel < Math.min(input.count, output.count); channel++) {
      const ends = { input: planeAt(input, channel), output: planeAt(output, channel) };
      addDelay(builder, ends, builder.control(delaySeconds), delaySeconds);
    }
  };
  openPair(module, 'loopback', sides, { delaySeconds, build: delaySeconds > 0 ? build : undefined });
}
