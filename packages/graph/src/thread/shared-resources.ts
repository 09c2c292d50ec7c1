// Many nodes are handed the same memory block or eventfd. A process maps or holds each only once.
import { fstatSync, readFileSync } from 'node:fs';
import {
  type Address,
  closeFd,
  duplicateFd,
  isShrinkSealed,
  Mapping,
  SystemError,
} from '@pipeloom/sys-native';
import type { MemoryBlock, Region } from '../media-node.js';
import type { Resource } from './data-thread.js';

/** Makes a value at the first `acquire` of its key, and disposes of it after the last `close`. */
class Counted<Key, Value> {
  readonly #entries = new Map<Key, { readonly value: Value; users: number }>();
  readonly #dispose: (value: Value) => void;

  constructor(dispose: (value: Value) => void) {
    this.#dispose = dispose;
  }

  acquire(key: Key, make: () => Value): Resource & { readonly value: Value } {
    const entry = this.#entries.get(key) ?? { value: make(), users: 0 };
    this.#entries.set(key, entry);
    entry.users++;
    let open = true;
    const close = (): void => {
      if (open && --entry.users === 0) {
        this.#entries.delete(key);
        this.#dispose(entry.value);
      }
      open = false;
    };
    return { value: entry.value, close };
  }
}

const mappings = new Counted<MemoryBlock, Mapping>((mapping) => mapping.close());
const eventfds = new Counted<unknown, number>(closeFd);

export interface MappedRegion extends Resource {
  readonly address: Address;
}

/** Maps a region that must hold at least `least` bytes and start at a multiple of `alignment`. */
export function mapRegion({ block, offset, size }: Region, least: number, alignment: number): MappedRegion {
  if (size < least) throw new SystemError('EINVAL', `an area of ${size} bytes is too small for ${least}`);
  if (offset % alignment !== 0) throw new SystemError('EINVAL', `an area at ${offset} is not aligned`);
  const mapping = mappings.acquire(block, () => {
    if (!isShrinkSealed(block.fd))
      throw new SystemError('EPERM', 'shared memory must be sealed against shrinking');
    return Mapping.ofFile(block.fd, 0, fstatSync(block.fd).size);
  });
  if (offset < 0 || offset + size > mapping.value.size) {
    mapping.close();
    throw new SystemError(
      'EINVAL',
      `${size} bytes at ${offset} lie outside a block of ${mapping.value.size}`,
    );
  }
  return { address: (mapping.value.address + offset) | 0, close: () => mapping.close() };
}

/** Keeps a borrowed eventfd. Its `value` is the same descriptor for all copies of one eventfd. */
export function holdEventfd(fd: number): Resource & { readonly value: number } {
  return eventfds.acquire(identityOf(fd) ?? Symbol(), () => duplicateFd(fd));
}

/** Without /proc each copy counts as an eventfd of its own. That costs system calls and nothing else. */
function identityOf(fd: number): string | undefined {
  try {
    return /^eventfd-id:\s*(\d+)/m.exec(readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1'))?.[1];
  } catch {
    return undefined;
  }
}
