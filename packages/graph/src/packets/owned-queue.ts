import { arena, Mapping } from '@pipeloom/sys-native';
import { load, store } from '../layout/words.js';
import { Packet, PacketQueue } from './packet-queue.js';

export interface PacketCopy {
  readonly tag: number;
  /** 64 bits, of which a queue's user may need only the low 32. */
  readonly time: bigint;
  readonly bytes: Uint8Array;
}

/** The control thread's end of a packet queue, which owns its memory. */
export class OwnedQueue extends PacketQueue {
  readonly #mapping: Mapping;

  constructor(slots: number, leastPacketSize: number) {
    const packetSize = (Math.ceil(leastPacketSize / 8) * 8) | 0;
    const mapping = Mapping.allocate(PacketQueue.sizeFor(slots, packetSize));
    super({ address: mapping.address, slots, packetSize });
    this.#mapping = mapping;
  }

  /** Says whether there was room. */
  put({ tag, time, bytes }: PacketCopy): boolean {
    const slot = this.back;
    if (bytes.length > this.plan.packetSize) throw new RangeError('the packet is too large for its queue');
    if (slot === 0) return false;
    store(slot + Packet.size, bytes.length);
    store(slot + Packet.tag, tag);
    arena.i64[(slot + Packet.time) >> 3] = time;
    arena.u8.set(bytes, slot + Packet.data);
    this.push();
    return true;
  }

  take(): PacketCopy | undefined {
    const slot = this.front;
    if (slot === 0) return undefined;
    const data = slot + Packet.data;
    const bytes = arena.u8.slice(data, data + load(slot + Packet.size));
    const packet = { tag: load(slot + Packet.tag), time: arena.i64[(slot + Packet.time) >> 3] ?? 0n, bytes };
    this.shift();
    return packet;
  }

  close(): void {
    this.#mapping.close();
  }
}
