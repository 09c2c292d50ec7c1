import { closeFd, duplicateFd, SystemError } from '@pipeloom/sys-native';
import { Hooks } from '@pipeloom/spa';

/** Shared memory that the daemon has sent. */
export interface MemoryBlock {
  readonly id: number;
  /** The table's own: it closes when the block is removed. A mapping outlives it. */
  readonly fd: number;
  /** A `DataType`. */
  readonly type: number;
  /** `MemoryFlag` bits. */
  readonly flags: number;
}

/** The memory blocks of one connection, by the id under which later messages refer to them. */
export class MemoryTable extends Hooks<{ removed: [block: MemoryBlock] }> {
  readonly #blocks = new Map<number, MemoryBlock>();

  get(id: number): MemoryBlock | undefined {
    return this.#blocks.get(id);
  }

  /** Keeps a copy of the block's descriptor. */
  add(block: MemoryBlock): void {
    if (block.fd < 0) throw new SystemError('EPROTO', `memory block ${block.id} came without a descriptor`);
    this.remove(block.id);
    this.#blocks.set(block.id, { ...block, fd: duplicateFd(block.fd) });
  }

  remove(id: number): void {
    const block = this.#blocks.get(id);
    if (!block) return;
    this.#blocks.delete(id);
    this.emit('removed', block);
    closeFd(block.fd);
  }

  close(): void {
    for (const id of this.#blocks.keys()) this.remove(id);
  }
}
