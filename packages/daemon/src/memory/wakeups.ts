import { closeFd, createEventfd } from '@pipeloom/sys-native';
import { keep } from './descriptors.js';

/** The eventfds that all nodes of one process have in common. Each is made on first need. */
export class Wakeups {
  #shared: number | undefined;
  #completion: number | undefined;

  /** Wakes all its nodes, for a process that can tell which of them are due. */
  get shared(): number {
    return (this.#shared ??= keep(createEventfd()));
  }

  /** What libpipewire's drivers write after a cycle, if asked to. We never ask, but they need one. */
  get completion(): number {
    return (this.#completion ??= keep(createEventfd()));
  }

  close(): void {
    for (const fd of [this.#shared, this.#completion]) if (fd !== undefined) closeFd(fd);
    this.#shared = this.#completion = undefined;
  }
}
