// Operations on runs of samples. Any thread may call them, and they allocate nothing.
import type { Address } from '@pipeloom/sys-native';
import { kernels } from './kernels.js';

/** The ranges may overlap. */
export function copy(to: Address, from: Address, bytes: number): void {
  kernels.copy(to, from, bytes);
}

export function fill(to: Address, byte: number, bytes: number): void {
  kernels.fill(to, byte, bytes);
}

/** Multiplies floats by the float at address `gain`. `to` may be `from`, and a `from` of 0 is silence. */
export function scale(to: Address, from: Address, gain: Address, frames: number): void {
  kernels.scale(to, from, gain, frames);
}

/**
 * Sums planes of floats. A NaN or infinity counts as zero, so one source cannot spoil the others.
 * @param table holds `count` 32-bit addresses, of which none is `to`. Those that are 0 are skipped.
 */
export function mix(to: Address, table: Address, count: number, frames: number): void {
  kernels.mix(to, table, count, frames);
}
