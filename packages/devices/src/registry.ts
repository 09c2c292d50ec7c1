import * as listed from './backends.js';
import type { DeviceBackend, Lazy, NodeFactory } from './seam/backend.js';
import type { DeviceFactory } from './seam/device.js';

export const BACKENDS: readonly DeviceBackend[] = Object.values(listed).filter((each) => each !== undefined);

/** The factories of all back ends, each loaded when it is first asked for. */
export class LazyFactories<Factory> {
  readonly #loaders: ReadonlyMap<string, Lazy<Factory>>;
  readonly #loaded = new Map<string, Factory>();

  constructor(tables: readonly Readonly<Record<string, Lazy<Factory>>>[]) {
    this.#loaders = new Map(tables.flatMap((table) => Object.entries(table)));
  }

  /** What to wait for before `get`. Undefined if the factory is loaded, or no back end has it. */
  load(name: string): Promise<void> | undefined {
    if (this.#loaded.has(name)) return undefined;
    return this.#loaders
      .get(name)?.()
      .then((factory) => void this.#loaded.set(name, factory));
  }

  get(name: string): Factory | undefined {
    return this.#loaded.get(name);
  }
}

export const deviceFactories: LazyFactories<DeviceFactory> = new LazyFactories(
  BACKENDS.map(({ devices }) => devices),
);
export const nodeFactories: LazyFactories<NodeFactory> = new LazyFactories(
  BACKENDS.map(({ nodes }) => nodes),
);
