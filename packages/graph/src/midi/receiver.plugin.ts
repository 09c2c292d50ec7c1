// Queues the MIDI events of all links into a port. The control thread merges them by time.
import { copy } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import { add64, clamp, copy64, load, store } from '../layout/words.js';
import { Packet, PacketQueue, type QueuePlan } from '../packets/packet-queue.js';
import type { CreateProcessor, Processor, ProcessorHost } from '../render/processor.js';
import type { MIDI_RECEIVER } from './messages.js';
import { Control, ControlKind, Sequence, SEQUENCE_TYPE } from './sequence.js';

class Receiver implements Processor {
  readonly #host: ProcessorHost;
  readonly #queue: PacketQueue;
  /** The frames that the node has run for, as 64 bits. */
  readonly #elapsed: Address;

  constructor(host: ProcessorHost, plan: QueuePlan) {
    this.#host = host;
    this.#queue = new PacketQueue(plan);
    this.#elapsed = host.scratch;
  }

  process(): void {
    const port = this.#host.inputs[0];
    const before = this.#queue.length;
    for (let index = 0; port !== undefined && index < port.links.length; index++) {
      const link = port.links[index];
      if (link !== undefined && link.data !== 0) this.#read(link.data, link.size);
    }
    add64(this.#elapsed, this.#host.quantum);
    if (before > 0 || this.#queue.length > 0) this.#host.wakeControl();
  }

  #read(sequence: Address, size: number): void {
    if (size < Sequence.controls || load(sequence + Sequence.type) !== SEQUENCE_TYPE) return;
    const end = sequence + 8 + clamp(load(sequence + Sequence.size), 0, size - 8);
    for (let control = sequence + Sequence.controls; control + Control.body <= end;) {
      const length = load(control + Control.size);
      if (length < 0 || length > end - control - Control.body) return;
      const kind = load(control + Control.kind);
      if (kind === ControlKind.Midi || kind === ControlKind.Ump) this.#enqueue(control, kind, length);
      control += Control.body + ((length + 7) & ~7);
    }
  }

  /** A long system-exclusive message takes several packets. */
  #enqueue(control: Address, kind: number, length: number): void {
    const queue = this.#queue;
    const offset = clamp(load(control + Control.offset), 0, this.#host.quantum - 1);
    for (let done = 0; done < length; done += queue.plan.packetSize) {
      const packet = queue.back;
      if (packet === 0) {
        queue.drop();
        return;
      }
      const size = Math.min(length - done, queue.plan.packetSize);
      store(packet + Packet.size, size);
      store(packet + Packet.tag, kind);
      copy64(packet + Packet.time, this.#elapsed);
      add64(packet + Packet.time, offset);
      copy(packet + Packet.data, control + Control.body + done, size);
      queue.push();
    }
  }
}

export const create: CreateProcessor<typeof MIDI_RECEIVER> = (host, plan) => new Receiver(host, plan);
