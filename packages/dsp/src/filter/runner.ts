// The rendering half of a filter program. It allocates nothing after construction.
import { type Address, arena } from '@pipeloom/sys-native';
import { type FilterKernel, kernels, ladspaHost } from '../kernels.js';
import type { FilterPatch, FilterPlan } from './plan.js';

export class FilterRunner {
  readonly #steps: readonly { readonly run: FilterKernel; readonly state: Address }[];
  readonly #echoes: FilterPlan['echoes'];

  constructor({ steps, echoes }: FilterPlan) {
    this.#steps = steps.map(({ kernel, state }) => ({
      run: kernel === 'ladspa' ? ladspaHost.run : kernels[kernel],
      state,
    }));
    this.#echoes = echoes;
  }

  /** @param frames at most the builder's `maxFrames` */
  run(frames: number): void {
    for (let index = 0; index < this.#steps.length; index++) {
      const step = this.#steps[index];
      step?.run(step.state, frames);
    }
  }

  apply(patches: readonly FilterPatch[]): void {
    for (let index = 0; index < patches.length; index++) {
      const patch = patches[index];
      if (patch) arena.u8.set(patch.bytes, patch.address);
    }
  }

  /** Forgets past sound, apart from what plugins hold. */
  reset(): void {
    for (let index = 0; index < this.#echoes.length; index++) {
      const echo = this.#echoes[index];
      if (echo) kernels.fill(echo.address, 0, echo.bytes);
    }
  }
}
