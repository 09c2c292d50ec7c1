import {
  type Dict,
  FormatKey,
  Hooks,
  MediaSubtype,
  MediaType,
  ObjectType,
  ParamId,
  pod,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { buffersParam } from '../adapter/port-specs.js';
import { Direction } from '../media-node.js';
import { OwnedQueue, type PacketCopy } from '../packets/owned-queue.js';
import { PacketNode, type PacketNodeSpec } from '../packets/packet-node.js';
import type { PluginUse } from '../plugin.js';
import type { Resource } from '../thread/data-thread.js';
import { MIDI_RECEIVER, MIDI_SENDER } from './messages.js';
import { ControlKind } from './sequence.js';
import { MidiAssembler, midiToUmp } from './ump.js';

export interface MidiMessage {
  /** From the node's first cycle on, counting only the time for which it ran. */
  readonly seconds: number;
  /** One MIDI 1.0 message, from its status byte on. */
  readonly bytes: Uint8Array;
}

const SLOTS = 8192;
const PACKET_SIZE = 16;
const BUFFER_SIZE = 32768;

function midiSpec<ToRender, FromRender>(
  direction: Direction,
  props: Dict,
  processor: PluginUse<ToRender, FromRender>,
): PacketNodeSpec<ToRender, FromRender> {
  const format = pod.object(ObjectType.Format, ParamId.EnumFormat, {
    [FormatKey.mediaType]: pod.id(MediaType.application),
    [FormatKey.mediaSubtype]: pod.id(MediaSubtype.control),
  });
  return {
    direction,
    props,
    portProps: { 'format.dsp': '32 bit raw UMP' },
    formats: [format],
    buffersFor: () => buffersParam(BUFFER_SIZE, 1),
    processor,
  };
}

/** Sends MIDI. Its time stands still while it is not linked. */
export class MidiOutputNode extends PacketNode<'drain', 'drained'> {
  readonly #queue: OwnedQueue;
  /** What the queue has had no room for, from index `#next` on. */
  #waiting: MidiMessage[] = [];
  #next = 0;
  #drains: { resolve: () => void; reject: (error: Error) => void }[] = [];

  constructor(props: Dict) {
    const queue = new OwnedQueue(SLOTS, PACKET_SIZE);
    super(midiSpec(Direction.Output, props, MIDI_SENDER.with(queue.plan)));
    this.#queue = queue;
    this.hooks.listen({
      state: (state) => state === 'running' && this.#feed(),
      message: () => this.#finishDrains(),
    });
  }

  /** Messages go out in the order of the calls. One whose time has passed goes out at once. */
  send(bytes: Uint8Array, seconds = 0): void {
    if (this.isClosed) throw new SystemError('EBADF', 'the MIDI output is closed');
    for (const packet of midiToUmp(bytes)) this.#waiting.push({ seconds, bytes: packet });
    this.afterCycle();
  }

  /** Resolves once the graph has had every message. Rejects if the node closes first. */
  drain(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw closedError();
      this.#drains.push({ resolve, reject });
      if (this.#waiting.length === 0) this.post('drain');
    });
  }

  protected afterCycle(): void {
    if (this.state === 'running') this.#feed();
  }

  protected detach(): Resource {
    for (const { reject } of this.#drains.splice(0)) reject(closedError());
    return this.#queue;
  }

  /** Times become frames here, since the rate is known only once the node has a driver. */
  #feed(): void {
    if (this.#waiting.length === 0) return;
    for (let message; (message = this.#waiting[this.#next]); this.#next++) {
      const time = BigInt(Math.round(message.seconds * this.graphRate));
      if (!this.#queue.put({ tag: ControlKind.Ump, time, bytes: message.bytes })) return;
    }
    this.#waiting = [];
    this.#next = 0;
    if (this.#drains.length > 0) this.post('drain');
  }

  #finishDrains(): void {
    if (this.#waiting.length === 0) for (const { resolve } of this.#drains.splice(0)) resolve();
  }
}

/** Receives MIDI from all its links, merged in time order. */
export class MidiInputNode extends PacketNode {
  readonly events: Hooks<{ message: [message: MidiMessage]; overflow: [] }> = new Hooks();
  readonly #queue: OwnedQueue;
  readonly #assembler = new MidiAssembler();
  #dropped = 0;

  constructor(props: Dict) {
    const queue = new OwnedQueue(SLOTS, PACKET_SIZE);
    super(midiSpec(Direction.Input, props, MIDI_RECEIVER.with(queue.plan)));
    this.#queue = queue;
  }

  protected afterCycle(): void {
    const packets: PacketCopy[] = [];
    for (let packet; (packet = this.#queue.take());) packets.push(packet);
    const overflowed = this.#queue.dropped !== this.#dropped;
    this.#dropped = this.#queue.dropped;
    const rate = this.graphRate || 48000;
    for (const { tag, time, bytes: packet } of packets.sort((a, b) => Number(a.time - b.time))) {
      const bytes =
        tag === ControlKind.Ump ? this.#assembler.fromUmp(packet) : this.#assembler.fromBytes(packet);
      if (bytes) this.events.emit('message', { seconds: Number(time) / rate, bytes });
    }
    if (overflowed) this.events.emit('overflow');
  }

  protected detach(): Resource {
    this.events.clear();
    return this.#queue;
  }
}

function closedError(): SystemError {
  return new SystemError('ECANCELED', 'the MIDI output closed before it had drained');
}
