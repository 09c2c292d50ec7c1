import type { MemoryBlock } from '@pipeloom/graph';
import type { ClientMemory } from '../memory/client-memory.js';

/** What a node or port has been told to use its client's memory for, by a name for each purpose. */
export class MemoryUses {
  readonly #memory: ClientMemory;
  readonly #uses = new Map<string, readonly MemoryBlock[]>();

  constructor(memory: ClientMemory) {
    this.#memory = memory;
  }

  /** Runs `tell`, which gets memory ids from `idOf`, and only then takes back the purpose's earlier blocks. */
  replace(purpose: string, tell: (idOf: (block: MemoryBlock) => number) => void): void {
    const blocks: MemoryBlock[] = [];
    tell((block) => {
      blocks.push(block);
      return this.#memory.acquire(block);
    });
    this.release(purpose);
    if (blocks.length > 0) this.#uses.set(purpose, blocks);
  }

  release(purpose: string): void {
    for (const block of this.#uses.get(purpose) ?? []) this.#memory.release(block);
    this.#uses.delete(purpose);
  }

  releaseAll(prefix: string = ''): void {
    for (const purpose of this.#uses.keys()) if (purpose.startsWith(prefix)) this.release(purpose);
  }
}
