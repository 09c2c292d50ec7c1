import type { MemoryBlock } from '@pipeloom/graph';
import { type Args, Core, MemoryFlag, type MessageSpec } from '@pipeloom/protocol';
import { DataType } from '@pipeloom/spa';
import { IdPool } from '../id-pool.js';
import { Block } from './block.js';

/** Sends the client an event of the core. */
type Send = <M extends MessageSpec>(spec: M, args: Args<M>) => void;

/** The blocks that one client has been sent, each once, for as long as any of its nodes uses it. */
export class ClientMemory {
  readonly #send: Send;
  readonly #blocks = new Map<MemoryBlock, { readonly id: number; users: number }>();
  #ids = new IdPool();

  constructor(send: Send) {
    this.#send = send;
  }

  /** Returns the id by which the client knows the block. */
  acquire(block: MemoryBlock): number {
    let entry = this.#blocks.get(block);
    if (!entry) {
      entry = { id: this.#ids.take(), users: 0 };
      this.#blocks.set(block, entry);
      const { type, flags } =
        block instanceof Block ? block : { type: DataType.MemFd, flags: MemoryFlag.ReadWrite };
      this.#send(Core.events.addMem, { id: entry.id, type, fd: block.fd, flags });
    }
    entry.users++;
    return entry.id;
  }

  release(block: MemoryBlock): void {
    const entry = this.#blocks.get(block);
    if (!entry || --entry.users > 0) return;
    this.#blocks.delete(block);
    this.#ids.give(entry.id);
    this.#send(Core.events.removeMem, { id: entry.id });
  }

  /** For a client that starts afresh. */
  reset(): void {
    this.#blocks.clear();
    this.#ids = new IdPool();
  }
}
