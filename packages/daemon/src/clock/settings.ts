import { logger, VM_NAME } from '@pipeloom/context';
import {
  declareKey,
  type Dict,
  dictOf,
  type Fraction,
  jsonToDict,
  type Key,
  kind,
  type Rectangle,
  tryParseJson,
  type ValueKind,
} from '@pipeloom/spa';
import { NAMES } from '../core/props.js';
import { Limits } from '../limits.js';
import { warnRationed } from '../rationed-log.js';

const log = logger('pw.settings');

export const MIN_RATE = 1000;
export const MAX_RATE = 1_536_000;
export const MAX_QUANTUM = 65_536;
const MAX_RATES = 32;

/** What the `settings` metadata can change. A forced value of 0 is none. */
export interface ClockSettings {
  readonly rate: number;
  readonly allowedRates: readonly number[];
  readonly quantum: number;
  readonly minQuantum: number;
  readonly maxQuantum: number;
  readonly forceQuantum: number;
  readonly forceRate: number;
}

/** The metadata keys. With `default.` in front, all but the forced ones are context properties. */
const KEYS = {
  'clock.rate': 'rate',
  'clock.allowed-rates': 'allowedRates',
  'clock.quantum': 'quantum',
  'clock.min-quantum': 'minQuantum',
  'clock.max-quantum': 'maxQuantum',
  'clock.force-quantum': 'forceQuantum',
  'clock.force-rate': 'forceRate',
} as const;

interface Setting<Value> extends Key<Value> {
  readonly usual: Value;
}

const SETTINGS: Setting<number | boolean>[] = [];

function setting<Value extends number | boolean>(
  name: string,
  type: ValueKind<Value>,
  usual: Value,
): Setting<Value> {
  const declared = { ...declareKey('daemon', name, type), usual };
  SETTINGS.push(declared);
  return declared;
}

const FRAMES = kind.clamped(kind.integer(1, MAX_QUANTUM));
const COUNT = kind.clamped(kind.integer(0));
const RATE = setting('default.clock.rate', kind.clamped(kind.integer(1, MAX_RATE)), 48_000);
const QUANTUM = setting('default.clock.quantum', FRAMES, 1024);
const LEAST_QUANTUM = setting('default.clock.min-quantum', FRAMES, 32);
const MOST_QUANTUM = setting('default.clock.max-quantum', FRAMES, 2048);
const QUANTUM_LIMIT = setting('default.clock.quantum-limit', FRAMES, 8192);
const QUANTUM_FLOOR = setting('default.clock.quantum-floor', FRAMES, 4);
const WIDTH = setting('default.video.width', COUNT, 640);
const HEIGHT = setting('default.video.height', COUNT, 480);
const FRAME_RATE_NUM = setting('default.video.rate.num', COUNT, 25);
const FRAME_RATE_DENOM = setting('default.video.rate.denom', COUNT, 1);
const MAX_BUFFERS = setting('link.max-buffers', kind.clamped(kind.integer(1, 1024)), 64);
const POWER_OF_TWO = setting('clock.power-of-two-quantum', kind.boolean, true);
const CHECK_QUANTUM = setting('settings.check-quantum', kind.boolean, false);
const CHECK_RATE = setting('settings.check-rate', kind.boolean, false);
const ALLOWED_RATES = declareKey(
  'daemon',
  'default.clock.allowed-rates',
  kind.listOf(kind.integer(1, MAX_RATE)),
);
const VM_OVERRIDES = declareKey('daemon', 'vm.overrides', kind.text);

/** Where the bounds cross, the upper one holds. */
export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** The daemon's figures for clocks and buffers. */
export class Settings {
  /** The context's properties, with the defaults of those that it leaves out. */
  readonly props: Dict;
  readonly quantumLimit: number;
  readonly quantumFloor: number;
  readonly powerOfTwo: boolean;
  readonly maxBuffers: number;
  readonly video: { readonly size: Rectangle; readonly rate: Fraction };
  clock: ClockSettings;
  readonly #configured: ClockSettings;

  constructor(context: Dict) {
    const defaults = Object.fromEntries(SETTINGS.map(({ name, usual }) => [name, usual]));
    const props = dictOf(defaults, context, overridesOf(context));
    const read = ({ name, read, usual }: Setting<number>, least = 1, most = Infinity): number => {
      const written = read(props) ?? usual;
      const value = clamp(written, least, most);
      // A default gives way to the user's other values without a word.
      if (value !== written && written !== usual)
        log.warn(
          `${name} = ${written} is too ${value < written ? 'high' : 'low'} for the other settings and limits; ${value} is used`,
        );
      return value;
    };
    this.quantumLimit = read(QUANTUM_LIMIT, 32);
    this.quantumFloor = read(QUANTUM_FLOOR, 1, this.quantumLimit);
    this.powerOfTwo = POWER_OF_TWO.read(props) === true;
    this.maxBuffers = Math.min(read(MAX_BUFFERS), Limits.buffers);
    this.video = {
      size: { width: read(WIDTH), height: read(HEIGHT) },
      rate: { num: read(FRAME_RATE_NUM), denom: read(FRAME_RATE_DENOM) },
    };
    const rate = read(RATE, MIN_RATE);
    const maxQuantum = read(MOST_QUANTUM, this.quantumFloor, this.quantumLimit);
    const minQuantum = read(LEAST_QUANTUM, this.quantumFloor, maxQuantum);
    const quantum = read(QUANTUM, minQuantum, maxQuantum);
    const allowedRates = usableRates(ALLOWED_RATES.name, ALLOWED_RATES.read(props) ?? [], rate) ?? [rate];
    this.clock = this.#configured = {
      rate,
      allowedRates,
      quantum,
      minQuantum,
      maxQuantum,
      forceQuantum: 0,
      forceRate: 0,
    };
    this.props = props;
  }

  /** As the `settings` metadata shows them. */
  entries(): [key: string, value: string][] {
    return Object.entries(KEYS).map(([key, field]) => {
      const value = this.clock[field];
      return [key, typeof value === 'number' ? String(value) : `[ ${value.join(', ')} ]`];
    });
  }

  /** A value that is missing, 0 or unusable brings back the configured one. Other keys are ignored. */
  set(key: string, text: string | null): void {
    if (!Object.hasOwn(KEYS, key)) return;
    const field = KEYS[key as keyof typeof KEYS];
    if (field === 'allowedRates') {
      const rates = usableRates(key, NAMES.parse(text ?? '')?.map(Number) ?? [], this.clock.rate);
      this.clock = { ...this.clock, allowedRates: rates ?? this.#configured.allowedRates };
      return;
    }
    const given = Number.parseInt(text ?? '0', 10);
    if (text && !(given >= 0)) warnRationed(log, `${key} must be a whole number, not ${text.slice(0, 80)}`);
    const refusal = given > 0 ? this.#refusal(field, given) : undefined;
    if (refusal) return warnRationed(log, `${key} = ${given} has no effect: ${refusal}`);
    const isRate = field === 'rate' || field === 'forceRate';
    const bounded = isRate
      ? clamp(given, MIN_RATE, MAX_RATE)
      : clamp(given, this.quantumFloor, this.quantumLimit);
    if (given > 0 && bounded !== given)
      warnRationed(log, `${key} = ${given} is beyond the limits; ${bounded} is used`);
    if (field === 'rate' && given > 0 && !this.clock.allowedRates.includes(bounded))
      warnRationed(log, `the graph will not run at ${bounded} Hz unless clock.allowed-rates has that rate`);
    this.clock = { ...this.clock, [field]: given > 0 ? bounded : this.#configured[field] };
  }

  #refusal(field: keyof ClockSettings, value: number): string | undefined {
    const { allowedRates, minQuantum, maxQuantum } = this.clock;
    if (field === 'forceRate' && CHECK_RATE.read(this.props) && !allowedRates.includes(value))
      return `${CHECK_RATE.name} is set, and it is not an allowed rate`;
    if (
      field === 'forceQuantum' &&
      CHECK_QUANTUM.read(this.props) &&
      clamp(value, minQuantum, maxQuantum) !== value
    )
      return `${CHECK_QUANTUM.name} is set, and it is not from ${minQuantum} to ${maxQuantum}`;
    return undefined;
  }
}

/** Those of `vm.overrides`, in a virtual machine. */
function overridesOf(context: Dict): Dict | undefined {
  if (!context.has(VM_NAME.name)) return undefined;
  const overrides = jsonToDict(tryParseJson(VM_OVERRIDES.read(context)));
  for (const key of overrides.keys()) {
    if (![...SETTINGS, ALLOWED_RATES].some(({ name }) => name === key))
      log.warn(`${key} has no effect in vm.overrides: set it in context.properties.rules`);
  }
  return overrides;
}

/** A list that lacks the usual rate does not count. */
function usableRates(key: string, given: readonly number[], usual: number): number[] | undefined {
  const isRate = (rate: number): boolean => Number.isInteger(rate) && rate >= MIN_RATE && rate <= MAX_RATE;
  const rates = given.filter(isRate).slice(0, MAX_RATES);
  if (rates.includes(usual)) return rates;
  if (given.length > 0) warnRationed(log, `${key} has no effect: it lacks the clock's rate, ${usual}`);
  return undefined;
}
