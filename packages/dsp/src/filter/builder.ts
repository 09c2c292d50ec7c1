// The control half of a filter program. The other files of this folder each add one kind of step to it.
import { type Address, arena } from '@pipeloom/sys-native';
import { Memory } from '../memory.js';
import type { FilterPatch, FilterPlan, FilterStep } from './plan.js';

/** How long a control takes to reach a new value. */
const GLIDE_SECONDS = 0.02;

/** Owns a program's memory and plugins. Close it only after the data thread has let go of the plan. */
export class FilterBuilder {
  readonly rate: number;
  /** The most frames in one run. */
  readonly maxFrames: number;
  readonly glideFrames: number;
  readonly memory: Memory = new Memory(2 ** 20);
  readonly #steps: FilterStep[] = [];
  readonly #echoes: FilterPlan['echoes'][number][] = [];
  readonly #cleanups: (() => void)[] = [];

  constructor(rate: number, maxFrames: number) {
    this.rate = rate;
    this.maxFrames = maxFrames;
    this.glideFrames = Math.ceil(GLIDE_SECONDS * rate);
  }

  get plan(): FilterPlan {
    return { steps: this.#steps, echoes: this.#echoes };
  }

  /** Room for one run of one channel. It is silent until a step writes to it. */
  buffer(): Address {
    return this.memory.take(4 * this.maxFrames);
  }

  /** A float that steps can follow. `controlPatch` changes it. */
  control(value: number): Address {
    return this.floats([value]);
  }

  floats(values: ArrayLike<number>): Address {
    const address = this.memory.take(4 * values.length);
    arena.f32.set(values, address >> 2);
    return address;
  }

  words(values: readonly number[]): Address {
    const address = this.memory.take(4 * values.length);
    arena.i32.set(values, address >> 2);
    return address;
  }

  /** The words of a `Glide` (native/glide.h) that starts at the present value of a control. */
  glide(control: Address, frames: number = this.glideFrames): number[] {
    const bits = arena.i32[control >> 2] ?? 0;
    return [control, frames, 0, bits, bits];
  }

  /** Marks memory as holding past sound, which `FilterRunner.reset` clears. */
  echo(address: Address, bytes: number): Address {
    this.#echoes.push({ address: address | 0, bytes: bytes | 0 });
    return address;
  }

  /** Takes room for `count` floats of past sound. */
  history(count: number): Address {
    return this.echo(this.memory.take(4 * count), 4 * count);
  }

  addStep(kernel: FilterStep['kernel'], state: Address, cleanup?: () => void): void {
    this.#steps.push({ kernel, state });
    if (cleanup) this.#cleanups.push(cleanup);
  }

  close(): void {
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
    this.memory.close();
  }
}

export function controlPatch(control: Address, value: number): FilterPatch {
  return { address: control, bytes: new Uint8Array(Float32Array.of(value).buffer) };
}
