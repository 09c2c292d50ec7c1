import { type Address, Mapping } from '@pipeloom/sys-native';

const CACHE_LINE = 64;

/** Hands out zeroed arena memory in pieces, and frees them together. Control thread only. */
export class Memory {
  readonly #mappings: Mapping[] = [];
  readonly #slab: number;
  #next = 0;
  #end = 0;

  /** @param slab the least number of bytes to map at a time. Pages that are never touched cost nothing. */
  constructor(slab: number = 2 ** 16) {
    this.#slab = slab;
  }

  /** The piece starts on a cache line. */
  take(bytes: number): Address {
    // The spare line keeps planes of 4 KiB from all competing for the same cache sets.
    const size = (Math.ceil(bytes / CACHE_LINE) + 1) * CACHE_LINE;
    if (this.#next + size > this.#end) {
      const mapping = Mapping.allocate(Math.max(size, this.#slab));
      this.#mappings.push(mapping);
      this.#next = mapping.address;
      this.#end = mapping.address + mapping.size;
    }
    this.#next += size;
    return (this.#next - size) | 0;
  }

  close(): void {
    for (const mapping of this.#mappings.splice(0)) mapping.close();
    this.#next = this.#end = 0;
  }
}
