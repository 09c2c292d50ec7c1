// The native loops over samples. All take and return integers, so a call allocates nothing.
import { createRequire } from 'node:module';
import { type Address, arena } from '@pipeloom/sys-native';

/** `bus` arguments are described in convert/bus.ts, and `state` in resample/state.ts. */
export interface Kernels {
  copy: (to: Address, from: Address, bytes: number) => number;
  fill: (to: Address, byte: number, bytes: number) => number;
  scale: (to: Address, from: Address, gain: Address, frames: number) => number;
  mix: (to: Address, table: Address, count: number, frames: number) => number;
  remix: (matrix: Address, bus: Address, at: number, toBus: Address, toAt: number, frames: number) => number;
  decode: (bus: Address, at: number, toBus: Address, toAt: number, frames: number) => number;
  encode: (bus: Address, at: number, toBus: Address, toAt: number, frames: number) => number;
  transfer: (bus: Address, toBus: Address, silence: number, frames: number) => number;
  /** Works in place on a bus of floats. Its `state` is described in convert/dither.ts. */
  dither: (state: Address, bus: Address, frames: number) => number;
  resample: (state: Address, toBus: Address, toAt: number, most: number, silent: number) => number;
  inputFor: (state: Address, frames: number) => number;
  outputWithin: (state: Address, frames: number) => number;
  adjustStep: (state: Address, partsPerBillion: number) => number;
  biquads: FilterKernel;
  mixer: FilterKernel;
  delay: FilterKernel;
  convolver: FilterKernel;
  /** Replaces `2 * size` samples by their spectrum, as the convolver stores it. */
  transform: (samples: Address, roots: Address, size: number) => number;
}

/** Runs one step of a filter program. Each file in filter/ describes the state of its own. */
export type FilterKernel = (state: Address, frames: number) => number;

/** A port as the LADSPA header describes it. */
export interface RawLadspaPort {
  readonly name: string;
  readonly flags: number;
  readonly hints: number;
  readonly lower: number;
  readonly upper: number;
}

/** `describe` and `open` throw an Error that gives the reason. */
interface LadspaHost {
  describe: (path: string, label: string) => RawLadspaPort[];
  open: (path: string, label: string, rate: number, state: Address) => void;
  run: FilterKernel;
  close: (state: Address) => number;
}

interface Addon {
  ladspa: LadspaHost;
  attach: (arena: ArrayBuffer) => void;
  /** Those that this processor can run, the fastest last. */
  variants: { portable: Kernels } & Record<string, Kernels>;
}

const addon = createRequire(import.meta.url)('../build/addon.node') as Addon;
addon.attach(arena.buffer);

export const ladspaHost: LadspaHost = addon.ladspa;

export const variantNames: readonly string[] = Object.keys(addon.variants);

export let kernels: Kernels = Object.values(addon.variants).at(-1) ?? addon.variants.portable;

/** Makes this thread use another variant, so that tests and benchmarks can reach each. */
export function useVariant(name: string): void {
  const variant = addon.variants[name];
  if (!variant) throw new RangeError(`this processor has no "${name}" kernels`);
  kernels = variant;
}
