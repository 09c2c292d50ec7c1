// The rendering half of a resampler. Nothing here allocates after construction.
import { type Address, arena } from '@pipeloom/sys-native';
import { planesOf } from '../convert/bus.js';
import { kernels } from '../kernels.js';
import type { ResamplerPlan } from './setup.js';
import { Field, STATE_WORDS } from './state.js';

/** A stream can be slowed to a half, or sped up by as much. */
const MAX_ADJUST = 500_000_000;

export class Resampler {
  /** The bus to which the caller adds input, at frame `filled`. */
  readonly line: Address;
  readonly #plan: ResamplerPlan;
  readonly #words: Int32Array;
  readonly #channels: number;
  /** How many of the frames added last were silence. */
  #quiet = 0;

  constructor(plan: ResamplerPlan) {
    this.#plan = plan;
    this.line = plan.line;
    this.#words = arena.i32.subarray(plan.state >> 2, (plan.state >> 2) + STATE_WORDS);
    this.#channels = planesOf(plan.line).length;
    this.reset();
  }

  get filled(): number {
    return this.#words[Field.filled] ?? 0;
  }

  get room(): number {
    return this.#plan.capacity - this.filled;
  }

  /** The input frames from the position of the next output frame on. */
  get pending(): number {
    return Math.max(0, this.filled - this.#plan.lead - (this.#words[Field.index] ?? 0));
  }

  /** Whether the line holds only silence. */
  get silent(): boolean {
    return this.#quiet >= Math.max(1, this.filled);
  }

  inputFramesFor(outputFrames: number): number {
    return kernels.inputFor(this.#plan.state, outputFrames);
  }

  outputFramesFor(inputFrames: number): number {
    const spare = this.filled - (this.#words[Field.index] ?? 0) - (this.#words[Field.taps] ?? 0) + 1;
    return kernels.outputWithin(this.#plan.state, spare + inputFrames);
  }

  /** Takes note of frames that the caller has written to the line. */
  added(frames: number, silent: boolean): void {
    this.#words[Field.filled] = this.filled + frames;
    this.#quiet = silent ? Math.min(this.#quiet + frames, this.#plan.capacity) : 0;
  }

  /** Writes up to `most` frames to a bus of floats, and returns how many. */
  render(bus: Address, at: number, most: number): number {
    return kernels.resample(this.#plan.state, bus, at, most, this.silent ? 1 : 0);
  }

  adjust(partsPerBillion: number): void {
    if (!this.#plan.adaptive) return;
    kernels.adjustStep(this.#plan.state, Math.max(-MAX_ADJUST, Math.min(partsPerBillion, MAX_ADJUST)));
  }

  reset(): void {
    kernels.decode(0, 0, this.line, 0, this.#plan.lead);
    kernels.fill(this.#words[Field.peaks] ?? 0, 0, 4 * this.#channels);
    this.#words[Field.filled] = this.#plan.lead;
    this.#words[Field.index] = this.#plan.firstIndex;
    this.#words[Field.part] = 0;
    this.#quiet = this.#plan.capacity;
  }
}
