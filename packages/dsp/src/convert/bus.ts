// A bus tells the kernels where the channels of a signal are and how they are coded.
// native/kernels/bus.h reads it.
import type { SampleFormat } from '@pipeloom/spa';
import { type Address, arena } from '@pipeloom/sys-native';
import type { Memory } from '../memory.js';
import { codingOf, isPlanar } from './sample-formats.js';

const HEADER_WORDS = 5;

/** A bus whose planes are all at address 0. */
export function createBus(memory: Memory, format: SampleFormat, channels: number): Address {
  const { id, size } = codingOf(format);
  const planes = isPlanar(format) ? channels : 1;
  const bus = memory.take(4 * (HEADER_WORDS + planes));
  arena.i32.set([id, Number(format.endsWith('BE')), size, channels, planes], bus >> 2);
  return bus;
}

/** A bus with memory of its own for `frames` floats of each channel. */
export function createFloatBus(memory: Memory, channels: number, frames: number): Address {
  const bus = createBus(memory, 'F32P', channels);
  planesOf(bus).set(Array.from({ length: channels }, () => memory.take(4 * frames)));
  return bus;
}

/** A live view of the address of each plane. */
export function planesOf(bus: Address): Int32Array {
  const first = (bus >> 2) + HEADER_WORDS;
  return arena.i32.subarray(first, first + (arena.i32[first - 1] ?? 0));
}
