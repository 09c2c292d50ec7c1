import { Converter, type Gains } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import type { Conversion } from './messages.js';

/** Converts one cycle between an adapter's ports and its endpoint's memory, in as many pieces as that takes. */
export class Pump {
  /** False while there is no conversion for the graph's rate. Nothing can be moved then. */
  ready = false;
  /** For a producer: each link that has been announced carries data, and there is at least one. */
  linked = false;
  /** The frames on the side of the ports that this cycle still has to fill or to use up. */
  left = 0;
  /** All that has come out in this cycle is silence. */
  silent = true;
  readonly #produces: boolean;
  #converter: Converter | undefined = undefined;
  #portStride = 0;
  #rateAdjust = 0;

  constructor(produces: boolean) {
    this.#produces = produces;
  }

  /** The endpoint frames that the rest of this cycle takes or makes. */
  get wanted(): number {
    const converter = this.#converter;
    if (!this.ready || converter === undefined) return 0;
    return this.#produces ? converter.inputFramesFor(this.left) : converter.outputFramesFor(this.left);
  }

  /** The resampler's delay, in frames of its input. */
  get pending(): number {
    return this.#converter?.pending ?? 0;
  }

  /** No sound is left inside. Moving silence gets it out. */
  get drained(): boolean {
    return this.#converter?.drained ?? true;
  }

  /**
   * Reads or writes at most `frames` frames of the endpoint, and returns how many. An address of 0 supplies
   * silence, or throws the sound away. A consumer should offer more room than `wanted` when it has it.
   *
   * @param planeStep for a planar format, the bytes from one plane to the next
   */
  move(address: Address, frames: number, planeStep = 0): number {
    const converter = this.#converter;
    if (!this.ready || converter === undefined || this.left === 0) return 0;
    const far = this.#produces ? converter.input : converter.output;
    const near = this.#produces ? converter.output : converter.input;
    for (let plane = 0; plane < far.length; plane++)
      far[plane] = address === 0 ? 0 : address + plane * planeStep;

    const made = this.#produces ? converter.process(frames, this.left) : converter.process(this.left, frames);
    const done = this.#produces ? made : converter.consumed;
    for (let plane = 0; plane < near.length; plane++) {
      const at = near[plane] ?? 0;
      if (at !== 0) near[plane] = at + done * this.#portStride;
    }
    this.left -= done;
    if (!converter.silent) this.silent = false;
    return this.#produces ? converter.consumed : made;
  }

  /** Above zero, the converter uses up its input faster. It works on an `adaptive` adapter only. */
  setRateAdjust(partsPerBillion: number): void {
    this.#rateAdjust = partsPerBillion;
    this.#converter?.setRateAdjust(partsPerBillion);
  }

  /** Forgets the sound inside. */
  reset(): void {
    this.#converter?.reset();
  }

  // The adapter calls the methods below.

  setConversion(conversion: Conversion | undefined): void {
    this.#converter = conversion && new Converter(conversion.plan);
    this.#portStride = conversion?.portStride ?? 0;
    if (this.#rateAdjust !== 0) this.#converter?.setRateAdjust(this.#rateAdjust);
  }

  setGains(gains: Gains): void {
    this.#converter?.setGains(gains);
  }

  setPort(plane: number, address: Address): void {
    const converter = this.#converter;
    if (converter !== undefined) (this.#produces ? converter.output : converter.input)[plane] = address;
  }

  begin(frames: number, ready: boolean): void {
    this.left = frames;
    this.ready = ready;
    this.silent = true;
  }
}
