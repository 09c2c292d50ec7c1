import { type Address, arena, Mapping, SystemError } from '@pipeloom/sys-native';
import { loadAtomic, storeAtomic } from '../layout/words.js';
import { dataThread, type Resource } from '../thread/data-thread.js';
import { Ring } from './layout.js';

const MAX_SIZE = 2 ** 28;

/** One of a ring's two counters, as a count of bytes that never wraps. */
class Position {
  readonly #word: Address;
  readonly #frameSize: number;
  #frames = 0;
  /** Bytes of a frame that is not whole yet. The data thread does not see them. */
  #extra = 0;

  constructor(word: Address, frameSize: number) {
    this.#word = word;
    this.#frameSize = frameSize;
  }

  get bytes(): number {
    const known = this.#frames;
    this.#frames = this.unwrap(loadAtomic(this.#word));
    if (this.#frames !== known) this.#extra = 0;
    return this.#frames * this.#frameSize + this.#extra;
  }

  set bytes(bytes: number) {
    this.#frames = Math.floor(bytes / this.#frameSize);
    this.#extra = bytes - this.#frames * this.#frameSize;
    storeAtomic(this.#word, this.#frames | 0);
  }

  unwrap(index: number): number {
    return this.#frames + ((index - this.#frames) | 0);
  }
}

/**
 * Interleaved audio on its way between the control thread and the data thread. It belongs to whoever made it
 * and may outlive a stream, but serves only one stream at a time. Control thread only.
 *
 * Positions count bytes from the start. The data thread moves one of them, and the owner sets the other.
 */
export class AudioRing {
  readonly frameSize: number;
  readonly header: Address;
  readonly #header: Mapping;
  readonly #read: Position;
  readonly #write: Position;
  #samples: Mapping;
  #users = 1;
  #closed = false;

  /** @param size the least bytes to hold. It is rounded up to a power of two of frames. */
  constructor(frameSize: number, size: number) {
    this.frameSize = frameSize | 0;
    this.#samples = this.#allocate(size);
    this.#header = Mapping.allocate(Ring.SIZE);
    this.header = this.#header.address;
    this.#read = new Position(this.header + Ring.read, frameSize);
    this.#write = new Position(this.header + Ring.write, frameSize);
    this.#announce();
  }

  /** The byte at position P is at `address + P % size`. Both change in `grow`. */
  get address(): Address {
    return this.#samples.address;
  }

  get size(): number {
    return this.#samples.size;
  }

  get readPosition(): number {
    return this.#read.bytes;
  }

  set readPosition(bytes: number) {
    this.#read.bytes = bytes;
  }

  get writePosition(): number {
    return this.#write.bytes;
  }

  /** It may move back, even behind the read position. */
  set writePosition(bytes: number) {
    this.#write.bytes = bytes;
  }

  /** Negative when playback has run past the write position. */
  get filled(): number {
    return this.writePosition - this.readPosition;
  }

  get free(): number {
    return this.size - Math.max(0, this.filled);
  }

  /** The position in bytes of a frame counter that lies near the read position. */
  positionOf(index: number): number {
    return this.#read.unwrap(index) * this.frameSize;
  }

  /** The ring's own memory from `position` on: `length` bytes, or fewer where the ring wraps. */
  span(position: number, length: number): Uint8Array {
    const offset = ((position % this.size) + this.size) % this.size;
    return arena.u8.subarray(this.address + offset, this.address + Math.min(this.size, offset + length));
  }

  /** Appends as much as fits, and returns how many bytes that was. */
  write(bytes: Uint8Array): number {
    const count = Math.min(bytes.length, this.free);
    const position = this.writePosition;
    this.#copyIn(position, bytes.subarray(0, count));
    this.writePosition = position + count;
    return count;
  }

  /** Takes as much as there is and fits, and returns how many bytes that was. */
  read(into: Uint8Array): number {
    const count = Math.max(0, Math.min(into.length, this.filled));
    const position = this.readPosition;
    const first = this.span(position, count);
    into.set(first);
    into.set(this.span(position + first.length, count - first.length), first.length);
    this.readPosition = position + count;
    return count;
  }

  /** Makes it hold at least `size` bytes, and keeps its content. Not while a stream records into it. */
  grow(size: number): void {
    if (size <= this.size) return;
    const old = this.#samples;
    const position = this.readPosition;
    const first = this.span(position, old.size);
    const second = this.span(position + first.length, old.size - first.length);
    this.#samples = this.#allocate(size);
    this.#copyIn(position, first);
    this.#copyIn(position + first.length, second);
    this.#announce();
    dataThread.releaseAfterCycle(old);
  }

  /** Keeps the memory for a node, even past `close`. */
  retain(): Resource {
    this.#users++;
    return { close: () => this.#release() };
  }

  close(): void {
    if (!this.#closed) this.#release();
    this.#closed = true;
  }

  #release(): void {
    if (--this.#users > 0) return;
    this.#samples.close();
    this.#header.close();
  }

  #copyIn(position: number, bytes: Uint8Array): void {
    const first = this.span(position, bytes.length);
    first.set(bytes.subarray(0, first.length));
    if (first.length < bytes.length) arena.u8.set(bytes.subarray(first.length), this.address);
  }

  #allocate(size: number): Mapping {
    if (!(this.frameSize > 0 && size <= MAX_SIZE)) {
      throw new SystemError('EINVAL', `a ring cannot hold ${size} bytes in frames of ${this.frameSize}`);
    }
    return Mapping.allocate(this.frameSize * 2 ** Math.ceil(Math.log2(Math.max(1, size / this.frameSize))));
  }

  #announce(): void {
    storeAtomic(this.header + Ring.area, this.address | Math.log2(this.size / this.frameSize));
  }
}
