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
  resample: (state: Address, toBus: Address, toAt: number, most: number, silent: number) => number;
  inputFor: (state: Address, frames: number) => number;
  outputWithin: (state: Address, frames: number) => number;
  adjustStep: (state: Address, partsPerBillion: number) => number;
}

interface Addon {
  attach: (arena: ArrayBuffer) => void;
  /** Those that this processor can run, the fastest last. */
  variants: { portable: Kernels } & Record<string, Kernels>;
}

const addon = createRequire(import.meta.url)('../build/addon.node') as Addon;
addon.attach(arena.buffer);

export const variantNames: readonly string[] = Object.keys(addon.variants);

export let kernels: Kernels = Object.values(addon.variants).at(-1) ?? addon.variants.portable;

/** Makes this thread use another variant, so that tests and benchmarks can reach each. */
export function useVariant(name: string): void {
  const variant = addon.variants[name];
  if (!variant) throw new RangeError(`this processor has no "${name}" kernels`);
  kernels = variant;
}
