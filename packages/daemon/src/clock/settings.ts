import { type Dict, dictBool, dictInt, dictOf, type Fraction, type Rectangle } from '@pipeloom/spa';
import { parseList } from '../core/props.js';
import { Limits } from '../limits.js';

export const MIN_RATE = 1000;
export const MAX_RATE = 1_536_000;
const MAX_QUANTUM = 65_536;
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

const DEFAULTS = {
  'default.clock.rate': 48_000,
  'default.clock.quantum': 1024,
  'default.clock.min-quantum': 32,
  'default.clock.max-quantum': 2048,
  'default.clock.quantum-limit': 8192,
  'default.clock.quantum-floor': 4,
  'default.video.width': 640,
  'default.video.height': 480,
  'default.video.rate.num': 25,
  'default.video.rate.denom': 1,
  'link.max-buffers': 64,
} as const;
const SWITCHES = {
  'clock.power-of-two-quantum': true,
  'settings.check-quantum': false,
  'settings.check-rate': false,
} as const;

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
    const props = (this.props = dictOf(DEFAULTS, SWITCHES, context));
    const read = (key: keyof typeof DEFAULTS, least = 1, most = 2 ** 31): number =>
      clamp(dictInt(props, key) ?? DEFAULTS[key], least, most);
    this.quantumLimit = read('default.clock.quantum-limit', 32, MAX_QUANTUM);
    this.quantumFloor = read('default.clock.quantum-floor', 1, this.quantumLimit);
    this.powerOfTwo = dictBool(props, 'clock.power-of-two-quantum') === true;
    this.maxBuffers = read('link.max-buffers', 1, Limits.buffers);
    this.video = {
      size: { width: read('default.video.width'), height: read('default.video.height') },
      rate: { num: read('default.video.rate.num'), denom: read('default.video.rate.denom') },
    };
    const rate = read('default.clock.rate', MIN_RATE, MAX_RATE);
    const maxQuantum = read('default.clock.max-quantum', this.quantumFloor, this.quantumLimit);
    const minQuantum = read('default.clock.min-quantum', this.quantumFloor, maxQuantum);
    const quantum = read('default.clock.quantum', minQuantum, maxQuantum);
    const allowedRates = parseRates(props.get('default.clock.allowed-rates'), rate) ?? [rate];
    this.clock = this.#configured = {
      rate,
      allowedRates,
      quantum,
      minQuantum,
      maxQuantum,
      forceQuantum: 0,
      forceRate: 0,
    };
  }

  /** As the `settings` metadata shows them. */
  entries(): [key: string, value: string][] {
    return Object.entries(KEYS).map(([key, field]) => {
      const value = this.clock[field];
      return [key, typeof value === 'number' ? String(value) : `[ ${value.join(', ')} ]`];
    });
  }

  /** A value that is missing, 0 or not allowed brings back the configured one. Other keys are ignored. */
  set(key: string, value: string | null): void {
    if (!Object.hasOwn(KEYS, key)) return;
    const field = KEYS[key as keyof typeof KEYS];
    const parsed =
      field === 'allowedRates' ? parseRates(value ?? '', this.clock.rate) : this.#parseNumber(field, value);
    this.clock = { ...this.clock, [field]: parsed ?? this.#configured[field] };
  }

  #parseNumber(field: keyof ClockSettings, text: string | null): number | undefined {
    const { allowedRates, minQuantum, maxQuantum } = this.clock;
    const value = Number.parseInt(text ?? '', 10);
    const checks = (key: keyof typeof SWITCHES): boolean => dictBool(this.props, key) === true;
    if (!(value > 0)) return undefined;
    if (field === 'forceRate' && checks('settings.check-rate') && !allowedRates.includes(value))
      return undefined;
    if (
      field === 'forceQuantum' &&
      checks('settings.check-quantum') &&
      (value < minQuantum || value > maxQuantum)
    ) {
      return undefined;
    }
    const isRate = field === 'rate' || field === 'forceRate';
    return isRate ? clamp(value, MIN_RATE, MAX_RATE) : clamp(value, this.quantumFloor, this.quantumLimit);
  }
}

/** A list that lacks the usual rate does not count. */
function parseRates(text: string | undefined, usual: number): number[] | undefined {
  const isRate = (rate: number): boolean => Number.isInteger(rate) && rate >= MIN_RATE && rate <= MAX_RATE;
  const rates = parseList(text).map(Number).filter(isRate).slice(0, MAX_RATES);
  return rates.includes(usual) ? rates : undefined;
}
