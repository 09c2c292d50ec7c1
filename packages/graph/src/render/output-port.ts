import type { Address } from '@pipeloom/sys-native';
import { BusyMeta, Chunk, ChunkFlag, IoBuffers, IoStatus } from '../layout/structs.js';
import { load, store } from '../layout/words.js';
import type { MappedBuffer } from './commands.js';

interface OutputLink {
  readonly mixId: number;
  readonly io: Address;
  readonly asyncStep: number;
}

/** All links of an output port read the same buffer. */
export class OutputPort {
  /** What `begin` returned, and the bytes that fit there. */
  data: Address = 0;
  capacity = 0;
  /** That buffer's `HeaderMeta`, or 0. */
  header: Address = 0;
  #buffers: readonly MappedBuffer[] = [];
  #links: OutputLink[] = [];
  /** The links that are still being set up. */
  readonly #expected = new Set<number>();
  #current = 0;
  #filled = false;

  /** What it sends goes somewhere. */
  get linked(): boolean {
    return this.#links.length > 0 && this.#buffers.length > 0;
  }

  /** It has a link that does not carry data yet, and none that does. */
  get linking(): boolean {
    return !this.linked && (this.#expected.size > 0 || this.#links.length > 0);
  }

  addLink(mixId: number): void {
    this.#expected.add(mixId);
  }

  removeLink(mixId: number): void {
    this.#expected.delete(mixId);
    this.setIo(mixId, 0, false);
  }

  setBuffers(buffers: readonly MappedBuffer[]): void {
    this.#buffers = buffers;
    this.#current = 0;
  }

  setIo(mixId: number, io: Address, async: boolean): void {
    this.#links = this.#links.filter((link) => link.mixId !== mixId);
    if (io === 0) return;
    this.#expected.delete(mixId);
    this.#links.push({ mixId, io, asyncStep: async ? IoBuffers.SIZE : 0 });
  }

  /** Returns the memory to fill, or 0 if nothing is linked or the buffers hold fewer than `bytes`. */
  begin(bytes: number): Address {
    this.data = this.capacity = 0;
    if (!this.linked) return 0;
    const buffer = this.#nextFreeBuffer();
    if (buffer === undefined || buffer.maxSize < bytes) return 0;
    this.capacity = buffer.maxSize;
    this.header = buffer.header;
    this.data = buffer.data;
    return this.data;
  }

  /** Marks the buffer from `begin` as filled. `silent` lets readers skip it; it must still hold zeros. */
  commit(bytes: number, stride: number, silent: boolean): void {
    const buffer = this.capacity === 0 ? undefined : this.#buffers[this.#current];
    if (buffer === undefined) return;
    store(buffer.chunk + Chunk.offset, 0);
    store(buffer.chunk + Chunk.size, bytes);
    store(buffer.chunk + Chunk.stride, stride);
    store(buffer.chunk + Chunk.flags, silent ? ChunkFlag.Empty : 0);
    this.#filled = true;
  }

  /** Offers the filled buffer to the links. An async link gets it in the slot that the next cycle reads. */
  send(cycle: number): void {
    if (!this.#filled) return;
    this.#filled = false;
    for (let index = 0; index < this.#links.length; index++) {
      const link = this.#links[index];
      if (link === undefined) continue;
      const io = link.io + (~cycle & 1) * link.asyncStep;
      store(io + IoBuffers.bufferId, this.#current);
      store(io + IoBuffers.status, IoStatus.HaveData);
    }
  }

  /** The buffers take turns, since an async reader may still be on the last one. */
  #nextFreeBuffer(): MappedBuffer | undefined {
    for (let left = this.#buffers.length; left > 0; left--) {
      this.#current = (this.#current + 1) % this.#buffers.length;
      const buffer = this.#buffers[this.#current];
      if (buffer === undefined || buffer.busy === 0 || load(buffer.busy + BusyMeta.count) <= 0) return buffer;
    }
    return undefined;
  }
}
