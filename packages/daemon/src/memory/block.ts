import type { MemoryBlock } from '@pipeloom/graph';
import { MemoryFlag } from '@pipeloom/protocol';
import { DataType } from '@pipeloom/spa';
import { closeFd, createMemfd } from '@pipeloom/sys-native';
import { keep } from './descriptors.js';

/** Memory that the daemon passes to nodes. Closing it leaves their mappings and copies alone. */
export class Block implements MemoryBlock {
  /** A `DataType`. */
  readonly type: number;
  /** `MemoryFlag` bits. */
  readonly flags: number;
  #fd: number;

  /** Takes over `fd`. */
  constructor(fd: number, type: number = DataType.MemFd, flags: number = MemoryFlag.ReadWrite) {
    this.#fd = keep(fd);
    this.type = type;
    this.flags = flags;
  }

  /** Zeroed and sealed, so that no client can shrink it under another. */
  static allocate(name: string, size: number): Block {
    return new Block(createMemfd(name, size));
  }

  get fd(): number {
    return this.#fd;
  }

  close(): void {
    if (this.#fd >= 0) closeFd(this.#fd);
    this.#fd = -1;
  }
}
