import { type ObjectPod, ParamInfoFlag, podListEquals } from '@pipeloom/spa';
import type { Param, Params } from '../media-node.js';

/** The params of a node or a port, with a note of which have changed since they were last announced. */
export class ParamSet {
  readonly #params = new Map<number, Param>();
  readonly #changed = new Set<number>();

  get params(): Params {
    return this.#params;
  }

  /** @param access Read and Write bits. They stay as they are if left out. */
  set(id: number, values: readonly ObjectPod[], access?: number): void {
    const old = this.#params.get(id);
    const oldAccess = (old?.flags ?? ParamInfoFlag.Read) & ParamInfoFlag.ReadWrite;
    if (old && (access ?? oldAccess) === oldAccess && podListEquals(old.values, values)) return;
    const flips = old !== undefined && !this.#changed.has(id);
    const serial = ((old?.flags ?? 0) & ParamInfoFlag.Serial) ^ (flips ? ParamInfoFlag.Serial : 0);
    this.#params.set(id, { flags: (access ?? oldAccess) | serial, values });
    this.#changed.add(id);
  }

  /** Returns the ids that have changed since the last call. */
  takeChanges(): number[] {
    const changed = [...this.#changed];
    this.#changed.clear();
    return changed;
  }
}
