// Sends queued MIDI packets, each in the cycle that its time falls in.
import { copy } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import { add64, difference64, load, store, store64 } from '../layout/words.js';
import { Packet, PacketQueue, type QueuePlan } from '../packets/packet-queue.js';
import type { CreateProcessor, Processor, ProcessorHost } from '../render/processor.js';
import type { MIDI_SENDER } from './messages.js';
import { BYTES_TYPE, Control, Sequence, SEQUENCE_TYPE } from './sequence.js';

/** Readers in other processes may run a cycle behind. */
const CYCLES_AFTER_DRAIN = 2;

class Sender implements Processor<'drain'> {
  readonly #host: ProcessorHost<'drained'>;
  readonly #queue: PacketQueue;
  /** The frames for which the port has been linked, as 64 bits. */
  readonly #elapsed: Address;
  #idleCycles = CYCLES_AFTER_DRAIN;
  #draining = false;

  constructor(host: ProcessorHost<'drained'>, plan: QueuePlan) {
    this.#host = host;
    this.#queue = new PacketQueue(plan);
    this.#elapsed = host.scratch;
  }

  process(): void {
    const host = this.#host;
    const port = host.outputs[0];
    if (port === undefined || port.begin(Sequence.controls) === 0) return;
    const queue = this.#queue;
    let end: number = Sequence.controls;
    let offset = 0;
    for (let packet = queue.front; packet !== 0; packet = queue.front) {
      const size = load(packet + Packet.size);
      const next = end + Control.body + ((size + 7) & ~7);
      offset = Math.max(offset, difference64(packet + Packet.time, this.#elapsed));
      if (offset >= host.quantum || next > port.capacity) break;
      const control = port.data + end;
      store(control + Control.offset, offset);
      store(control + Control.kind, load(packet + Packet.tag));
      store(control + Control.size, size);
      store(control + Control.type, BYTES_TYPE);
      copy(control + Control.body, packet + Packet.data, size);
      queue.shift();
      end = next;
    }
    store(port.data + Sequence.size, end - 8);
    store(port.data + Sequence.type, SEQUENCE_TYPE);
    store64(port.data + Sequence.unit, 0);
    port.commit(end, 1, false);
    add64(this.#elapsed, host.quantum);

    if (end > Sequence.controls) host.wakeControl();
    const idle = end === Sequence.controls && queue.length === 0;
    this.#idleCycles = idle ? Math.min(this.#idleCycles + 1, CYCLES_AFTER_DRAIN) : 0;
    this.#reportIfDrained();
  }

  receive(): void {
    this.#draining = true;
    this.#reportIfDrained();
  }

  #reportIfDrained(): void {
    if (!this.#draining || this.#idleCycles < CYCLES_AFTER_DRAIN || this.#queue.length > 0) return;
    this.#draining = false;
    this.#host.post('drained');
  }
}

export const create: CreateProcessor<typeof MIDI_SENDER> = (host, plan) => new Sender(host, plan);
