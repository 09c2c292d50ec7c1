// The builtin filters that are made of biquads.
import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { decodeText, unknown } from '@pipeloom/context';
import {
  addBiquads,
  type Biquad,
  BIQUAD_TYPES,
  type BiquadShape,
  type BiquadType,
  designBiquad,
  normalizeBiquad,
} from '@pipeloom/dsp';
import { kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import {
  type Argument,
  invalid,
  judgeOf,
  optional,
  readArguments,
  type Reader,
  required,
  withDefault,
} from '../../arguments/declare.js';
import { listOf, objectOf } from '../../arguments/nested.js';
import {
  ANY_NUMBER,
  type Control,
  endsOf,
  type Filter,
  floatControl,
  numbered,
  ONE_CHANNEL,
  type ReadConfig,
} from './filter.js';

const COEFFICIENTS = ['b0', 'b1', 'b2', 'a0', 'a1', 'a2'];
/** The filter types in the files of AutoEQ and Equalizer APO. */
const FILE_TYPES: Partial<Record<string, BiquadType>> = { PK: 'peaking', LSC: 'lowshelf', HSC: 'highshelf' };

function oneBiquad(
  controls: readonly Control[],
  design: (values: readonly number[], rate: number) => Biquad,
): Filter {
  return {
    ...ONE_CHANNEL,
    controls,
    build(wiring) {
      const { builder, values } = wiring;
      const patch = addBiquads(builder, endsOf(wiring), [design(values, builder.rate)]);
      return (next) => [patch(0, design(next, builder.rate))];
    },
  };
}

export function shapedBiquad(type: BiquadType): Filter {
  const controls = [
    floatControl('Freq', 0, 0, 384_000),
    floatControl('Q', 0, 0, 1000),
    floatControl('Gain', 0, -120, 60),
  ];
  return oneBiquad(controls, ([frequency = 0, q = 0, gain = 0], rate) =>
    designBiquad({ type, frequency, q, gain }, rate),
  );
}

const COEFFICIENT_SET = objectOf<Record<string, number>>({
  rate: withDefault('rate', ANY_NUMBER, 48000),
  ...Object.fromEntries(
    COEFFICIENTS.map((name) => [name, withDefault(name, ANY_NUMBER, name.endsWith('0') ? 1 : 0)]),
  ),
});

export function rawBiquad(config: ReadConfig): Filter {
  const { given } = config({ given: withDefault('coefficients', listOf(COEFFICIENT_SET), []) });
  const sets = given.map((set) => ({
    rate: set.rate ?? 0,
    values: COEFFICIENTS.map((name) => set[name] ?? 0),
  }));
  if (sets.length === 0) throw new SystemError('EINVAL', 'bq_raw needs config = { coefficients = [ … ] }');
  const nearestTo = (rate: number): number[] =>
    sets.toSorted((a, b) => Math.abs(a.rate - rate) - Math.abs(b.rate - rate))[0]?.values ?? [];
  const usual = nearestTo(48000);
  const controls = COEFFICIENTS.map((name, index) => floatControl(name, usual[index] ?? 0, -1000, 1000));
  return oneBiquad(controls, (values, rate) => {
    // Until someone sets a coefficient, the set for the graph's rate applies.
    const [b0 = 1, b1 = 0, b2 = 0, a0 = 1, a1 = 0, a2 = 0] = isDeepStrictEqual(values, usual)
      ? nearestTo(rate)
      : values;
    return normalizeBiquad([b0, b1, b2], [a0, a1, a2]);
  });
}

interface Curve {
  /** In dB. */
  readonly preamp: number;
  readonly shapes: readonly BiquadShape[];
}

const SHAPE_TYPE: Reader<BiquadType> = {
  expected: 'a label such as bq_peaking',
  read(node) {
    const labels = BIQUAD_TYPES.map((name) => `bq_${name}`);
    const type = BIQUAD_TYPES[labels.indexOf(node.text)];
    if (!type) throw invalid(node, unknown('filter type', node.text, labels));
    return type;
  },
};

const SHAPES = listOf(
  objectOf({
    type: required('type', SHAPE_TYPE),
    frequency: withDefault('freq', ANY_NUMBER, 0),
    q: withDefault('q', ANY_NUMBER, 0),
    gain: withDefault('gain', ANY_NUMBER, 0),
  }),
);

/** The curve for one channel, or with an empty suffix for those that have none of their own. */
function curveArgument(suffix: string): Argument<Curve | undefined> {
  const [fileKey, listKey] = [`filename${suffix}`, `filters${suffix}`];
  const pair = { file: optional(fileKey, kind.text), shapes: optional(listKey, SHAPES) };
  return {
    keys: [fileKey, listKey],
    read(given, reading) {
      const { file, shapes } = readArguments(pair, given, reading);
      if (file === undefined) return shapes && { preamp: 0, shapes };
      judgeOf(given, reading).ignored(listKey, `${fileKey} is given too`);
      return parseCurve(file, decodeText(readFileSync(file)));
    },
  };
}

export function parametricEq(config: ReadConfig): Filter {
  const suffixes = numbered('').map((number) => number.trim());
  const given = config(
    Object.fromEntries(['', ...suffixes].map((suffix) => [suffix, curveArgument(suffix)])),
  );
  const curves = suffixes.map((suffix) => given[suffix] ?? given['']);
  if (curves.every((curve) => !curve))
    throw new SystemError('EINVAL', 'param_eq needs a filename or filters in its config');
  return {
    inputs: numbered('In'),
    outputs: numbered('Out'),
    controls: [],
    build(wiring) {
      curves.forEach(({ preamp, shapes } = { preamp: 0, shapes: [] }, port) => {
        if (!wiring.outputs[port]) return;
        const sections = shapes.map((shape) => designBiquad(shape, wiring.builder.rate));
        addBiquads(wiring.builder, endsOf(wiring, port), [[10 ** (preamp / 20), 0, 0, 0, 0], ...sections]);
      });
      return undefined;
    },
  };
}

function parseCurve(path: string, text: string): Curve {
  let preamp = 0;
  const shapes = text.split(/\r\n?|\n/).flatMap((line, index): BiquadShape[] => {
    const numberAfter = (word: string): number =>
      Number(new RegExp(`${word}\\s+([-+\\d.,]+)`).exec(line)?.[1]?.replace(',', '.'));
    const [, state, label = ''] = /^\s*Filter\s*\d*:\s*(\S+)\s+(\S+)/.exec(line) ?? [];
    if (/^\s*Preamp:/.test(line)) preamp += numberAfter('Preamp:') || 0;
    if (state !== 'ON') return [];
    const [type, frequency, gain, q] = [
      FILE_TYPES[label],
      numberAfter('Fc'),
      numberAfter('Gain'),
      numberAfter('Q'),
    ];
    if (!type || Number.isNaN(frequency + gain + q)) {
      throw new SystemError(
        'EINVAL',
        `${path}:${index + 1}: a filter must read like "ON PK Fc 100 Hz Gain -3 dB Q 0.7", with PK, LSC or HSC`,
      );
    }
    return [{ type, frequency, gain, q }];
  });
  if (shapes.length === 0 && preamp === 0)
    throw new SystemError('EINVAL', `${path} holds no filter that is on`);
  return { preamp, shapes };
}
