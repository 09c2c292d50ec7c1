/** Event names, each with the tuple of its arguments: `{ changed: [id: number]; closed: [] }`. */
export type EventMap<Events> = { [Name in keyof Events]: unknown[] };

export type Listeners<Events extends EventMap<Events>> = {
  readonly [Name in keyof Events]?: (...args: Events[Name]) => void;
};

interface Hook {
  readonly listener: (...args: never) => void;
  removed: boolean;
}

/**
 * Typed, synchronous events. Listeners are called in the order in which they were added. One that is
 * removed during a call is not called after that, and one that is added during a call waits for the next.
 */
export class Hooks<Events extends EventMap<Events>> {
  /** The lists are replaced, never changed, so that a call in progress keeps its own. */
  readonly #hooks = new Map<keyof Events, readonly Hook[]>();

  /** Adds a listener, and returns the function that removes it. */
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    const hook: Hook = { listener, removed: false };
    this.#hooks.set(name, [...(this.#hooks.get(name) ?? []), hook]);
    return () => {
      hook.removed = true;
      this.#hooks.set(name, this.#hooks.get(name)?.filter((other) => other !== hook) ?? []);
    };
  }

  /** Adds a listener for the next call only. */
  once<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): () => void {
    const remove = this.on(name, (...args) => {
      remove();
      listener(...args);
    });
    return remove;
  }

  /** Adds several listeners, and returns the function that removes them all. */
  listen(listeners: Listeners<Events>): () => void {
    const removers = (Object.keys(listeners) as (keyof Events)[]).flatMap((name) => {
      const listener = listeners[name];
      return listener ? [this.on(name, listener)] : [];
    });
    return () => removers.forEach((remove) => remove());
  }

  /** Calls the listeners, and returns how many there were. */
  emit<Name extends keyof Events>(name: Name, ...args: Events[Name]): number {
    let count = 0;
    for (const hook of this.#hooks.get(name) ?? []) {
      if (hook.removed) continue;
      (hook.listener as (...args: Events[Name]) => void)(...args);
      count++;
    }
    return count;
  }

  /** Removes every listener. */
  clear(): void {
    for (const hooks of this.#hooks.values()) for (const hook of hooks) hook.removed = true;
    this.#hooks.clear();
  }
}
