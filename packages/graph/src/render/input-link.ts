import { type Address, arena } from '@pipeloom/sys-native';
import { Chunk, ChunkFlag, IoBuffers, IoStatus } from '../layout/structs.js';
import { clamp, load, store } from '../layout/words.js';
import type { MappedBuffer } from './commands.js';

const { u8 } = arena;

/** The receiving end of a link. Another program writes its memory, so each field is read once and checked. */
export class InputLink {
  readonly mixId: number;
  buffers: readonly MappedBuffer[] = [];
  /** What `receive` found. The address is 0 for silence. */
  data: Address = 0;
  size = 0;
  stride = 0;
  #io: Address = 0;
  #asyncStep = 0;

  // An async peer runs a cycle ahead, so when the quantum shrinks it has sent more than a cycle takes.
  // The rest waits here.
  readonly #backlog: Address;
  readonly #backlogCapacity: number;
  #backlogStart = 0;
  #backlogEnd = 0;

  /** @param scratch room for two cycles of `maxFrames` floats */
  constructor(mixId: number, scratch: Address, maxFrames: number) {
    this.mixId = mixId;
    this.#backlog = scratch;
    this.#backlogCapacity = maxFrames * 8;
  }

  setIo(io: Address, async: boolean): void {
    this.#io = io;
    this.#asyncStep = async ? IoBuffers.SIZE : 0;
    this.#backlogStart = this.#backlogEnd = 0;
  }

  /** Takes the buffer that the peer has offered, if there is one. */
  receive(cycle: number): void {
    this.data = this.size = 0;
    if (this.#io === 0) return;
    const io = this.#io + (cycle & 1) * this.#asyncStep;
    if (load(io + IoBuffers.status) !== IoStatus.HaveData) return;
    const id = load(io + IoBuffers.bufferId);
    store(io + IoBuffers.status, IoStatus.NeedData);
    const buffer = id >= 0 && id < this.buffers.length ? this.buffers[id] : undefined;
    if (buffer === undefined) return;
    const offset = clamp(load(buffer.chunk + Chunk.offset), 0, buffer.maxSize) & ~3;
    this.size = clamp(load(buffer.chunk + Chunk.size), 0, buffer.maxSize - offset);
    this.stride = load(buffer.chunk + Chunk.stride);
    if ((load(buffer.chunk + Chunk.flags) & ChunkFlag.Empty) === 0) this.data = buffer.data + offset;
  }

  /** The float samples on hand. */
  get frames(): number {
    return (this.#backlogEnd - this.#backlogStart + this.size) >> 2;
  }

  /** Returns exactly `frames` floats, or 0 for silence. It pads what is short and keeps what is over. */
  take(frames: number): Address {
    const bytes = frames * 4;
    const kept = this.#backlogEnd - this.#backlogStart;
    if (kept === 0 && this.size === 0) return 0;
    if (kept === 0 && this.size === bytes) return this.data;

    const base = this.#backlog;
    const added = Math.min(this.size & ~3, this.#backlogCapacity - kept);
    u8.copyWithin(base, base + this.#backlogStart, base + this.#backlogEnd);
    if (this.data !== 0) u8.copyWithin(base + kept, this.data, this.data + added);
    const filled = this.data === 0 ? kept : kept + added;
    this.#backlogStart = bytes;
    this.#backlogEnd = Math.max(bytes, kept + added);
    u8.fill(0, base + filled, base + this.#backlogEnd);
    return base;
  }
}
