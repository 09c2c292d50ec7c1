// The filters of `type = builtin`, by label.
import { addDelay, addMixer, BIQUAD_TYPES } from '@pipeloom/dsp';
import { kind } from '@pipeloom/spa';
import { withDefault } from '../../arguments/declare.js';
import { parametricEq, rawBiquad, shapedBiquad } from './biquads.js';
import { convolver } from './convolver.js';
import {
  bindControls,
  endsOf,
  type Filter,
  floatControl,
  numbered,
  ONE_CHANNEL,
  type ReadConfig,
} from './filter.js';

type Make = (config: ReadConfig) => Filter | Promise<Filter>;

function scaler(gain: number): Filter {
  return {
    ...ONE_CHANNEL,
    controls: [],
    build(wiring) {
      const { input, output } = endsOf(wiring);
      addMixer(wiring.builder, [{ samples: input, gain: wiring.builder.control(gain) }], output);
      return undefined;
    },
  };
}

const mixer: Filter = {
  inputs: numbered('In'),
  outputs: ['Out'],
  controls: numbered('Gain').map((name) => floatControl(name, 1, -10, 10)),
  build(wiring) {
    const { addresses, retune } = bindControls(wiring);
    const inputs = wiring.inputs.flatMap((samples, index) =>
      samples ? { samples, gain: addresses[index] ?? 0 } : [],
    );
    addMixer(wiring.builder, inputs, endsOf(wiring).output);
    return retune;
  },
};

function delayLine(config: ReadConfig): Filter {
  const { longest } = config({ longest: withDefault('max-delay', kind.number(0, 100), 1) });
  return {
    ...ONE_CHANNEL,
    controls: [floatControl('Delay (s)', 0, 0, longest)],
    build(wiring) {
      const { addresses, retune } = bindControls(wiring);
      addDelay(wiring.builder, endsOf(wiring), addresses[0] ?? 0, longest);
      return retune;
    },
  };
}

export const BUILTINS: ReadonlyMap<string, Make> = new Map<string, Make>([
  ...BIQUAD_TYPES.map((type): [string, Make] => [`bq_${type}`, () => shapedBiquad(type)]),
  ['bq_raw', rawBiquad],
  ['param_eq', parametricEq],
  ['convolver', convolver],
  ['copy', () => scaler(1)],
  ['invert', () => scaler(-1)],
  ['mixer', () => mixer],
  ['delay', delayLine],
]);
