// The control half of a resampler.
import { type Address, arena } from '@pipeloom/sys-native';
import { createFloatBus } from '../convert/bus.js';
import type { Memory } from '../memory.js';
import { lowPassFor } from './quality.js';
import { Field, Method, STATE_WORDS } from './state.js';
import { leaseTable, type TableLease } from './table.js';

export interface ResamplerOptions {
  readonly fromRate: number;
  readonly toRate: number;
  readonly channels: number;
  readonly quality: number;
  readonly adaptive: boolean;
  readonly peaks: boolean;
  /** The most frames that are added to the line at a time. */
  readonly block: number;
}

export interface ResamplerPlan {
  readonly state: Address;
  /** The bus to which input is added, and the frames that it holds. */
  readonly line: Address;
  readonly capacity: number;
  /** The frames of silence that a fresh line starts with, so that the first output is the first input. */
  readonly lead: number;
  readonly firstIndex: number;
  readonly adaptive: boolean;
}

/** Rates whose ratio needs more coefficients than this get an interpolated table. */
const MAX_EXACT_TABLE = 2 ** 18;
/** With this many cubics for each period of the cutoff, their error is below that of a float. */
const CUBICS_PER_PERIOD = 72;
/** The sum of two parts must fit 31 bits. */
const MAX_UNIT = 2 ** 30;

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

export function setUpResampler(
  memory: Memory,
  { fromRate, toRate, channels, quality, adaptive, peaks, block }: ResamplerOptions,
): { plan: ResamplerPlan; table: TableLease | undefined } {
  const lowPass = lowPassFor(quality, toRate / fromRate);
  const taps = peaks ? 1 : lowPass.taps;
  const period = toRate / gcd(fromRate, toRate);
  const interpolated = adaptive || period * taps > MAX_EXACT_TABLE;
  const phases = interpolated ? Math.ceil(CUBICS_PER_PERIOD * lowPass.cutoff) : period;
  const unit = interpolated ? period * Math.max(1, Math.floor(MAX_UNIT / period)) : period;
  const whole = Math.floor(fromRate / toRate);
  const part = Math.round(((fromRate % toRate) / toRate) * unit);

  const capacity = taps + block;
  const line = createFloatBus(memory, channels, capacity);
  const state = memory.take(4 * STATE_WORDS);
  const words = arena.i32.subarray(state >> 2, (state >> 2) + STATE_WORDS);
  words[Field.peaks] = memory.take(4 * channels);
  const table = peaks ? undefined : leaseTable({ ...lowPass, phases, interpolated });
  words[Field.method] = peaks ? Method.peaks : interpolated ? Method.interpolated : Method.exact;
  words[Field.table] = table?.address ?? 0;
  words[Field.taps] = taps;
  words[Field.phases] = phases;
  words[Field.line] = line;
  words[Field.unit] = unit;
  words[Field.nominalWhole] = words[Field.stepWhole] = whole;
  words[Field.nominalPart] = words[Field.stepPart] = part;
  const lead = peaks ? 0 : (taps >> 1) - 1;
  const firstIndex = peaks ? Math.max(0, whole - 1) | 0 : 0;
  return { plan: { state, line, capacity: capacity | 0, lead, firstIndex, adaptive }, table };
}
