// All memory that a data thread or a native kernel touches lies in one reserved address range, the arena.
// An address is an offset into it. That makes it a small integer, which both threads and all addons read
// alike and which costs no allocation to pass around.
import { workerData } from 'node:worker_threads';
import { addon } from './addon.js';
import { describeResult, SystemError } from './errors.js';

/** A byte offset into the arena. 0 is never mapped and stands for "none". */
export type Address = number;

/** Just under 2 GiB, so that every address fits a small integer. Only mapped parts cost memory. */
export const ARENA_SIZE: number = 2 ** 31 - 2 ** 20;

/** The `workerData` that makes a worker share the arena of the thread that starts it. */
export interface ArenaShare {
  readonly pipeloomArena: bigint;
}

const inherited = (workerData as Partial<ArenaShare> | null | undefined)?.pipeloomArena;
const opened = addon.openArena(ARENA_SIZE, inherited);
if (typeof opened === 'number') {
  throw SystemError.fromResult(opened, `cannot reserve address space for audio: ${describeResult(opened)}`);
}

/** Whether this thread may map and unmap. A data thread only uses what its control thread mapped. */
export const ownsArena: boolean = inherited === undefined;
export const arenaShare: ArenaShare = { pipeloomArena: opened[1] };

/**
 * Views of the whole arena. Touching a part that is not mapped ends the process, so never print, copy or
 * iterate a whole view: index it, or take a `subarray`.
 */
export interface Arena {
  readonly buffer: ArrayBuffer;
  readonly u8: Uint8Array;
  /** Indexed by `address >> 1`. */
  readonly u16: Uint16Array;
  /** Indexed by `address >> 2`. */
  readonly i32: Int32Array;
  /** Indexed by `address >> 2`. */
  readonly f32: Float32Array;
  /** Indexed by `address >> 3`. */
  readonly f64: Float64Array;
  /** Indexed by `address >> 3`. Reading allocates, so it is not for a data thread's cycle. */
  readonly i64: BigInt64Array;
}

const buffer = opened[0];
export const arena: Arena = {
  buffer,
  u8: new Uint8Array(buffer),
  u16: new Uint16Array(buffer),
  i32: new Int32Array(buffer),
  f32: new Float32Array(buffer),
  f64: new Float64Array(buffer),
  i64: new BigInt64Array(buffer),
};
