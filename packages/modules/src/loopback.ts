// libpipewire-module-loopback: what one node takes in comes out of another, in the same cycle or after a delay.
import { addDelay } from '@pipeloom/dsp';
import type { JsonObject } from '@pipeloom/spa';
import { numberArgument } from './arguments.js';
import { openPair, type PairOptions, planeAt } from './bridge/pair.js';
import type { GraphModule } from './graph-module.js';

const MAX_DELAY_SECONDS = 60;

export function startLoopback(module: GraphModule, args: JsonObject): void {
  const delaySeconds = numberArgument(args, 'target.delay.sec', 0, 0, MAX_DELAY_SECONDS);
  const build: PairOptions['build'] = (builder, input, output) => {
    for (let channel = 0; channel < Math.min(input.count, output.count); channel++) {
      const ends = { input: planeAt(input, channel), output: planeAt(output, channel) };
      addDelay(builder, ends, builder.control(delaySeconds), delaySeconds);
    }
  };
  openPair(module, 'loopback', args, { delaySeconds, build: delaySeconds > 0 ? build : undefined });
}
