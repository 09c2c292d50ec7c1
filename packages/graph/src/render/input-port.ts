import { mix } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import { store } from '../layout/words.js';
import type { InputLink } from './input-link.js';

/** Its links have received this cycle's buffers by the time the processor runs. */
export class InputPort {
  readonly links: InputLink[] = [];
  readonly #sum: Address;
  readonly #mixTable: Address;

  /** @param sum room for a cycle of floats */
  constructor(sum: Address, mixTable: Address) {
    this.#sum = sum;
    this.#mixTable = mixTable;
  }

  receive(cycle: number): void {
    for (let index = 0; index < this.links.length; index++) this.links[index]?.receive(cycle);
  }

  /** The sum of all links as `frames` floats, or 0 for silence. Call it once in a cycle. */
  readSamples(frames: number): Address {
    let count = 0;
    let only = 0;
    for (let index = 0; index < this.links.length; index++) {
      const samples = this.links[index]?.take(frames) ?? 0;
      if (samples === 0) continue;
      store(this.#mixTable + 4 * count++, samples);
      only = samples;
    }
    if (count < 2) return only;
    mix(this.#sum, this.#mixTable, count, frames);
    return this.#sum;
  }
}

/**
 * How many frames a node that is tied to no hardware should take from its ports. That is the quantum, except
 * around a change of quantum, when some links still carry buffers of the old size. Following those keeps
 * their sound whole.
 */
export function framesOnOffer(
  ports: readonly (InputPort | undefined)[],
  quantum: number,
  most: number,
): number {
  let shortest = most;
  let longest = 0;
  for (let portId = 0; portId < ports.length; portId++) {
    const port = ports[portId];
    for (let index = 0; port !== undefined && index < port.links.length; index++) {
      const frames = port.links[index]?.frames ?? 0;
      if (frames > 0) shortest = Math.min(shortest, frames);
      longest = Math.max(longest, frames);
    }
  }
  if (longest === 0) return quantum;
  return shortest >= quantum ? shortest : Math.min(longest, quantum);
}
