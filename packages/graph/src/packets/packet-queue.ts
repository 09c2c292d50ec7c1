import type { Address } from '@pipeloom/sys-native';
import { load, loadAtomic, storeAtomic, wrappingAdd, wrappingSubtract } from '../layout/words.js';

/** The words at the start of each slot. `tag` means what the queue's user wants. */
export const Packet = { size: 0, tag: 4, time: 8, data: 16 } as const;

export interface QueuePlan {
  readonly address: Address;
  /** A power of two. */
  readonly slots: number;
  /** The most bytes of data in a packet. A multiple of 8. */
  readonly packetSize: number;
}

const READ = 0;
const WRITE = 64;
const DROPPED = 68;
const SLOTS = 128;

/** Packets from one thread to the other, in slots of one size. Each thread makes its own from the plan. */
export class PacketQueue {
  readonly plan: QueuePlan;

  static sizeFor(slots: number, packetSize: number): number {
    return SLOTS + slots * (Packet.data + packetSize);
  }

  constructor(plan: QueuePlan) {
    this.plan = plan;
  }

  get length(): number {
    return wrappingSubtract(loadAtomic(this.plan.address + WRITE), loadAtomic(this.plan.address + READ));
  }

  /** The packets that the writer has had to throw away. */
  get dropped(): number {
    return load(this.plan.address + DROPPED);
  }

  /** The slot to fill before `push`, or 0 if the queue is full. */
  get back(): Address {
    return this.length < this.plan.slots ? this.#slot(WRITE) : 0;
  }

  /** The oldest packet, or 0 if there is none. */
  get front(): Address {
    return this.length > 0 ? this.#slot(READ) : 0;
  }

  push(): void {
    this.#count(WRITE);
  }

  drop(): void {
    this.#count(DROPPED);
  }

  shift(): void {
    this.#count(READ);
  }

  #slot(counter: number): Address {
    const { address, slots, packetSize } = this.plan;
    return address + SLOTS + (load(address + counter) & (slots - 1)) * (Packet.data + packetSize);
  }

  #count(counter: number): void {
    storeAtomic(this.plan.address + counter, wrappingAdd(load(this.plan.address + counter), 1));
  }
}
