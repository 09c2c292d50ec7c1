// The rendering half of a converter: decode, mix channels, resample, dither, encode. Steps that have nothing
// to do are left out. After construction it allocates nothing, even unoptimised, since it handles only integers.
import { type Address, arena } from '@pipeloom/sys-native';
import { kernels } from '../kernels.js';
import { Resampler } from '../resample/resampler.js';
import { planesOf } from './bus.js';
import type { ConverterPlan, Gains } from './plan.js';

export class Converter {
  /** Where the next call reads: an address for each plane, or one for interleaved samples. 0 is silence. */
  readonly input: Int32Array;
  /** Where the next call writes. A plane at 0 is left out. It must not overlap the input. */
  readonly output: Int32Array;
  /** The input frames that the last call took. */
  consumed = 0;
  /** Whether the last call is known to have written only silence. */
  silent = true;

  readonly #plan: ConverterPlan;
  readonly #resampler: Resampler | undefined;
  #kind: Gains['kind'] = 'unity';

  constructor(plan: ConverterPlan) {
    this.#plan = plan;
    this.input = planesOf(plan.input);
    this.output = planesOf(plan.output);
    this.#resampler = plan.resampler && new Resampler(plan.resampler);
    this.setGains(plan.gains);
  }

  /** The delay: input frames that were taken and have not come out yet. */
  get pending(): number {
    return this.#resampler?.pending ?? 0;
  }

  /** Whether no sound is left inside. To get there, go on with an input of 0. */
  get drained(): boolean {
    return this.#resampler?.silent ?? true;
  }

  /** Exactly how many input frames the next call needs to make `outputFrames`. */
  inputFramesFor(outputFrames: number): number {
    return this.#resampler?.inputFramesFor(outputFrames) ?? outputFrames;
  }

  /** Exactly how many frames the next call can make from `inputFrames`. */
  outputFramesFor(inputFrames: number): number {
    return this.#resampler?.outputFramesFor(inputFrames) ?? inputFrames;
  }

  /**
   * Converts until the input is used up or the output is full, and returns the frames written.
   * It takes no more input than `outputFrames` need: see `consumed`.
   */
  process(inputFrames: number, outputFrames: number): number {
    const silent = this.#kind === 'zero' || this.#inputIsSilent();
    if (this.#resampler !== undefined)
      return this.#resample(this.#resampler, inputFrames, outputFrames, silent);
    const frames = Math.max(0, Math.min(inputFrames, outputFrames));
    const dithers = this.#plan.dither !== 0;
    if (dithers) this.#convertWithDither(frames, silent);
    else this.#convert(frames, silent);
    this.consumed = frames;
    this.silent = silent && !dithers;
    return frames;
  }

  setGains(gains: Gains): void {
    this.#kind = gains.kind;
    arena.f32.set(gains.matrix, this.#plan.matrix >> 2);
  }

  /** Above zero, input is used up faster than the rates say. Only an `adaptive` converter follows it. */
  setRateAdjust(partsPerBillion: number): void {
    this.#resampler?.adjust(partsPerBillion);
  }

  /** Forgets the sound inside. Gains and rate adjustment stay. */
  reset(): void {
    this.#resampler?.reset();
  }

  #inputIsSilent(): boolean {
    for (let plane = this.input.length - 1; plane >= 0; plane--) if (this.input[plane] !== 0) return false;
    return true;
  }

  #convert(frames: number, silent: boolean): void {
    const plan = this.#plan;
    const unity = this.#kind === 'unity';
    if (silent) kernels.encode(0, 0, plan.output, 0, frames);
    else if (unity && plan.floatOutput) kernels.decode(plan.input, 0, plan.output, 0, frames);
    else if (unity && plan.floatInput) kernels.encode(plan.input, 0, plan.output, 0, frames);
    else if (unity && plan.sharedSilence >= 0)
      kernels.transfer(plan.input, plan.output, plan.sharedSilence, frames);
    else {
      for (let done = 0; done < frames; done += plan.block) {
        const count = Math.min(frames - done, plan.block);
        this.#read(done, plan.floatOutput ? plan.output : plan.mixed, plan.floatOutput ? done : 0, count);
        if (!plan.floatOutput) this.#write(done, count);
      }
    }
  }

  /** The noise goes on through silence, so that it does not come and go with the sound. */
  #convertWithDither(frames: number, silent: boolean): void {
    const plan = this.#plan;
    for (let done = 0; done < frames; done += plan.block) {
      const count = Math.min(frames - done, plan.block);
      if (silent) kernels.decode(0, 0, plan.mixed, 0, count);
      else this.#read(done, plan.mixed, 0, count);
      this.#write(done, count);
    }
  }

  /** Encodes the block in `mixed` into the output, from frame `at` on. */
  #write(at: number, frames: number): void {
    const plan = this.#plan;
    if (plan.dither !== 0) kernels.dither(plan.dither, plan.mixed, frames);
    kernels.encode(plan.mixed, 0, plan.output, at, frames);
  }

  /** Decodes and mixes at most one block of the input, from frame `from` on, into a bus of floats. */
  #read(from: number, bus: Address, at: number, frames: number): void {
    const plan = this.#plan;
    if (this.#kind === 'unity') kernels.decode(plan.input, from, bus, at, frames);
    else if (plan.floatInput) kernels.remix(plan.matrix, plan.input, from, bus, at, frames);
    else {
      kernels.decode(plan.input, from, plan.decoded, 0, frames);
      kernels.remix(plan.matrix, plan.decoded, 0, bus, at, frames);
    }
  }

  #resample(resampler: Resampler, inputFrames: number, outputFrames: number, silent: boolean): number {
    const plan = this.#plan;
    const wanted = Math.min(inputFrames, resampler.inputFramesFor(outputFrames));
    let consumed = 0;
    let produced = 0;
    this.silent = silent && resampler.silent && plan.dither === 0;
    while (produced < outputFrames) {
      const count = Math.min(wanted - consumed, resampler.room, plan.block);
      if (count > 0) {
        if (silent) kernels.decode(0, 0, resampler.line, resampler.filled, count);
        else this.#read(consumed, resampler.line, resampler.filled, count);
        resampler.added(count, silent);
        consumed += count;
      }
      let made: number;
      if (plan.floatOutput) made = resampler.render(plan.output, produced, outputFrames - produced);
      else {
        made = resampler.render(plan.mixed, 0, Math.min(outputFrames - produced, plan.block));
        this.#write(produced, made);
      }
      produced += made;
      if (consumed >= wanted && (plan.floatOutput || made < plan.block)) break;
    }
    this.consumed = consumed;
    return produced;
  }
}
