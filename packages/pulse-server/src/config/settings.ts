// The section pulse.properties.
import { type Config, declareProperties, moduleArguments, type Section, VM_NAME } from '@pipeloom/context';
import { nearestPulseFormat } from '@pipeloom/pulse-protocol';
import {
  type ChannelPosition,
  declareKey,
  declareUnread,
  type Dict,
  dictOf,
  type Fraction,
  jsonToDict,
  type Key,
  kind,
  type SampleFormat,
  tryParseJson,
} from '@pipeloom/spa';
import { declareClientKey, LAYOUT } from './keys.js';

/** Its arguments count as `pulse.properties`. */
export const SERVER_MODULE = 'libpipewire-module-protocol-pulse';
export const PULSE_PROPERTIES: Section<Dict> = declareProperties(
  'pulse.properties',
  ['pipewire-pulse.conf'],
  ['pulse'],
);
export const VM_OVERRIDES: Key<string> = declareKey('pulse', 'vm.overrides', kind.text);

const FORMAT = declareKey('pulse', 'pulse.default.format', kind.sampleFormat);
const POSITIONS = declareKey('pulse', 'pulse.default.position', LAYOUT);
const ALLOW_MODULE_LOADING = declareKey('pulse', 'pulse.allow-module-loading', kind.boolean);
const MIN_REQUEST = declareClientKey('pulse.min.req', kind.fraction);
const DEFAULT_REQUEST = declareClientKey('pulse.default.req', kind.fraction);
const DEFAULT_LENGTH = declareClientKey('pulse.default.tlength', kind.fraction);
const MIN_FRAGMENT = declareClientKey('pulse.min.frag', kind.fraction);
const DEFAULT_FRAGMENT = declareClientKey('pulse.default.frag', kind.fraction);
const MIN_QUANTUM = declareClientKey('pulse.min.quantum', kind.fraction);
const IDLE_SECONDS = declareClientKey('pulse.idle.timeout', kind.number(0, 2 ** 31 - 1));
// The conditions in pulse.cmd read these.
declareKey('pulse', 'pulse.cmd.*', kind.text);
declareUnread('pulse', 'pipeloom takes no name on D-Bus', { 'server.dbus-name': [''] });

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
  const written = dictOf(moduleArguments(config, SERVER_MODULE), PULSE_PROPERTIES.read(config));
  const overrides = config.context.has(VM_NAME.name) ? tryParseJson(VM_OVERRIDES.read(written)) : undefined;
  const props = jsonToDict(overrides, written);
  return {
    props,
    tuning: readTuning(props, DEFAULT_TUNING),
    format: nearestPulseFormat(FORMAT.read(props) ?? 'F32LE'),
    positions: POSITIONS.read(props) ?? ['FL', 'FR'],
    allowModuleLoading: ALLOW_MODULE_LOADING.read(props) ?? true,
  };
}

export function readTuning(props: Dict, base: Tuning): Tuning {
  return {
    minRequest: MIN_REQUEST.read(props) ?? base.minRequest,
    defaultRequest: DEFAULT_REQUEST.read(props) ?? base.defaultRequest,
    defaultLength: DEFAULT_LENGTH.read(props) ?? base.defaultLength,
    minFragment: MIN_FRAGMENT.read(props) ?? base.minFragment,
    defaultFragment: DEFAULT_FRAGMENT.read(props) ?? base.defaultFragment,
    minQuantum: MIN_QUANTUM.read(props) ?? base.minQuantum,
    idleSeconds: IDLE_SECONDS.read(props) ?? base.idleSeconds,
  };
}
