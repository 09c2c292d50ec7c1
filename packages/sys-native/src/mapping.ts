import { fstatSync } from 'node:fs';
import { addon } from './addon.js';
import { type Address, arena, ARENA_SIZE, ownsArena } from './arena.js';
import { checked, SystemError } from './errors.js';
import { FreeList } from './free-list.js';

const PAGE = addon.pageSize();
/** The low addresses stay unmapped, so that an offset from "none" cannot hit live memory. */
const space = new FreeList(2 ** 20, ARENA_SIZE);
let lockRefused: ((size: number) => void) | undefined;

/** Memory in the arena. Control thread only. Close it only after the data thread has let go of it. */
export class Mapping {
  readonly address: Address;
  readonly size: number;
  readonly #start: Address;
  #length: number;

  private constructor(skip: number, size: number, map: (start: Address, length: number) => number) {
    if (!ownsArena) throw new SystemError('EPERM', 'the data thread cannot map memory');
    if (!Number.isInteger(size) || size < 0) throw new SystemError('EINVAL', `cannot map ${size} bytes`);
    const length = Math.max(1, Math.ceil((skip + size) / PAGE)) * PAGE;
    const start = space.take(length);
    if (start === undefined) throw new SystemError('ENOMEM', `no room to map ${size} bytes`);
    const result = map(start, length);
    if (result < 0) space.give(start, length);
    checked(result, `map ${size} bytes`);
    if (lockRefused && addon.lock(start, length) < 0) lockRefused(length);
    this.#start = start | 0;
    this.#length = length;
    // `| 0` makes these small integers, whatever arithmetic produced them.
    this.address = (start + skip) | 0;
    this.size = size | 0;
  }

  /** Has the pages of later mappings locked as they are touched. One that cannot be locked works all the same. */
  static lockFromNowOn(refused: (size: number) => void): void {
    lockRefused = refused;
  }

  /** Zeroed, page-aligned memory of this process alone. A page costs nothing until it is touched. */
  static allocate(size: number): Mapping {
    return new Mapping(0, size, addon.mapPrivate);
  }

  /** Maps part of a file for reading and writing. The descriptor may be closed afterwards. */
  static ofFile(fd: number, offset: number, size: number): Mapping {
    const available = fstatSync(fd).size;
    if (offset < 0 || offset + size > Math.min(available, ARENA_SIZE)) {
      throw new SystemError('EINVAL', `${size} bytes at ${offset} lie outside a block of ${available}`);
    }
    const skip = offset % PAGE;
    return new Mapping(skip, size, (start, length) => addon.mapShared(start, length, fd, offset - skip));
  }

  /** A view of the mapped bytes, valid until `close`. */
  bytes(): Uint8Array {
    return arena.u8.subarray(this.address, this.address + this.size);
  }

  close(): void {
    if (this.#length === 0) return;
    checked(addon.unmap(this.#start, this.#length), 'unmap memory');
    space.give(this.#start, this.#length);
    this.#length = 0;
  }
}

/** Locks pages outside the arena as they are touched. Never give it memory that V8 manages. */
export function lockRange(start: bigint, size: bigint): void {
  checked(addon.lockRange(start, size), `lock ${size.toString()} bytes`);
}

/** Makes zeroed memory to share with other processes, sealed so that none can change its size. */
export function createMemfd(name: string, size: number): number {
  return checked(addon.createMemfd(name, size), `create ${size} bytes of shared memory`);
}

/** Whether a memfd from another process is safe to map: one that shrinks makes its reader crash. */
export function isShrinkSealed(fd: number): boolean {
  return addon.isShrinkSealed(fd) === 1;
}
