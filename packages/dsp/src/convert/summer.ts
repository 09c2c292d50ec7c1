// Adds up runs of interleaved samples in any format. After construction it allocates nothing.
import { type Address, arena } from '@pipeloom/sys-native';
import { kernels } from '../kernels.js';
import { planesOf } from './bus.js';
import type { SummerPlan } from './plan.js';

export class Summer {
  /** The most frames that the sum holds. */
  readonly capacity: number;
  readonly #plan: SummerPlan;
  readonly #coded: Int32Array;
  readonly #floats: Int32Array;
  readonly #pair: Int32Array;
  /** Beyond these samples, the sum is zero. */
  #filled = 0;

  constructor(plan: SummerPlan) {
    this.capacity = plan.capacity;
    this.#plan = plan;
    this.#coded = planesOf(plan.coded);
    this.#floats = planesOf(plan.floats);
    this.#pair = planesOf(plan.pair);
    arena.f32.fill(1, plan.ones >> 2, (plan.ones >> 2) + 2);
  }

  /** Adds `frames` frames to the sum, from its frame `at` on. They must fit. */
  add(from: Address, at: number, frames: number): void {
    const plan = this.#plan;
    const samples = frames * plan.channels;
    this.#coded[0] = from;
    this.#floats[0] = this.#pair[0] = plan.decoded;
    kernels.decode(plan.coded, 0, plan.floats, 0, samples);
    this.#floats[0] = this.#pair[1] = plan.sum + 4 * at * plan.channels;
    kernels.remix(plan.ones, plan.pair, 0, plan.floats, 0, samples);
    this.#filled = Math.max(this.#filled, at * plan.channels + samples);
  }

  /** Removes the first frames from the sum. Returns them in the format, clipped if that is one of integers. */
  take(frames: number): Address {
    const plan = this.#plan;
    const samples = frames * plan.channels;
    const rest = Math.max(0, this.#filled - samples);
    this.#floats[0] = plan.sum;
    this.#coded[0] = plan.result;
    kernels.encode(plan.floats, 0, plan.coded, 0, samples);
    kernels.copy(plan.sum, plan.sum + 4 * samples, 4 * rest);
    kernels.fill(plan.sum + 4 * rest, 0, 4 * (this.#filled - rest));
    this.#filled = rest;
    return plan.result;
  }
}
