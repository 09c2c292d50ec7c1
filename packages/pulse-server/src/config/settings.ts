// The section pulse.properties.
import { type Config, logger, moduleArguments } from '@pipeloom/context';
import { MAX_PULSE_CHANNELS, nearestPulseFormat } from '@pipeloom/pulse-protocol';
import {
  type ChannelPosition,
  type Dict,
  dictBool,
  dictFloat,
  dictOf,
  type Fraction,
  jsonToDict,
  parseFraction,
  parsePositions,
  parseSampleFormat,
  type SampleFormat,
  tryParseJson,
} from '@pipeloom/spa';

const log = logger('pulse.config');

/** The options that a rule may set for one client. Times are fractions of a second. */
export interface Tuning {
  readonly minRequest: Fraction;
  readonly defaultRequest: Fraction;
  readonly defaultLength: Fraction;
  readonly minFragment: Fraction;
  readonly defaultFragment: Fraction;
  readonly minQuantum: Fraction;
  /** Seconds of underrun after which a stream lets go of its sink. 0 is never. */
  readonly idleSeconds: number;
}

export interface Settings {
  readonly props: Dict;
  readonly tuning: Tuning;
  readonly format: SampleFormat;
  readonly positions: readonly ChannelPosition[];
  readonly allowModuleLoading: boolean;
}

const at48k = (num: number): Fraction => ({ num, denom: 48000 });

export const DEFAULT_TUNING: Tuning = {
  minRequest: at48k(128),
  defaultRequest: at48k(960),
  defaultLength: at48k(96000),
  minFragment: at48k(128),
  defaultFragment: at48k(96000),
  minQuantum: at48k(128),
  idleSeconds: 0,
};

export function readSettings(config: Config): Settings {
  const written = dictOf(
    moduleArguments(config, 'libpipewire-module-protocol-pulse'),
    config.properties('pulse.properties'),
  );
  const overrides = config.context.has('cpu.vm.name') ? tryParseJson(written.get('vm.overrides')) : undefined;
  const props = jsonToDict(overrides, written);
  const positions = option(props, 'pulse.default.position', 'a list such as [ FL FR ]', parseLayout);
  const format = option(props, 'pulse.default.format', 'a format such as F32', parseSampleFormat);
  return {
    props,
    tuning: readTuning(props, DEFAULT_TUNING),
    format: nearestPulseFormat(format ?? 'F32LE'),
    positions: positions ?? ['FL', 'FR'],
    allowModuleLoading: dictBool(props, 'pulse.allow-module-loading') ?? true,
  };
}

export function readTuning(props: Dict, base: Tuning): Tuning {
  const time = (key: string): Fraction | undefined =>
    option(props, key, 'a time such as 128/48000', parseFraction);
  return {
    minRequest: time('pulse.min.req') ?? base.minRequest,
    defaultRequest: time('pulse.default.req') ?? base.defaultRequest,
    defaultLength: time('pulse.default.tlength') ?? base.defaultLength,
    minFragment: time('pulse.min.frag') ?? base.minFragment,
    defaultFragment: time('pulse.default.frag') ?? base.defaultFragment,
    minQuantum: time('pulse.min.quantum') ?? base.minQuantum,
    idleSeconds: dictFloat(props, 'pulse.idle.timeout') ?? base.idleSeconds,
  };
}

/** Reads "[ FL FR ]". Undefined unless every position is known and Pulse has room for them. */
export function parseLayout(text: string): ChannelPosition[] | undefined {
  const positions = parsePositions(text);
  const usable = positions.length > 0 && positions.length <= MAX_PULSE_CHANNELS && !positions.includes('UNK');
  return usable ? positions : undefined;
}

function option<Value>(
  props: Dict,
  key: string,
  expected: string,
  parse: (text: string) => Value | undefined,
): Value | undefined {
  const text = props.get(key);
  const value = text === undefined ? undefined : parse(text);
  if (text !== undefined && value === undefined)
    log.warn(`${key} = ${text} is ignored: it must be ${expected}`);
  return value;
}
