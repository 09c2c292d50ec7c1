// Queues the video frames of a port's first link, with their rows packed.
import { copy } from '@pipeloom/dsp/render';
import { Clock } from '../layout/structs.js';
import { copy64, store } from '../layout/words.js';
import { Packet, PacketQueue } from '../packets/packet-queue.js';
import type { CreateProcessor, Processor, ProcessorHost } from '../render/processor.js';
import type { FrameLayout, VIDEO_RECEIVER } from './messages.js';

class Receiver implements Processor<FrameLayout | undefined> {
  readonly #host: ProcessorHost;
  #queue: PacketQueue | undefined = undefined;
  #rows = 0;
  #rowSize = 0;

  constructor(host: ProcessorHost) {
    this.#host = host;
  }

  process(): void {
    const links = this.#host.inputs[0]?.links;
    const link = links !== undefined && links.length > 0 ? links[0] : undefined;
    const queue = this.#queue;
    if (link === undefined || link.data === 0 || link.size === 0 || queue === undefined) return;
    const rows = this.#rows;
    const rowSize = this.#rowSize;
    const stride = link.stride >= rowSize && link.stride < 2 ** 17 ? link.stride : rowSize;
    const packet = queue.back;
    if (packet === 0 || link.size < stride * (rows - 1) + rowSize) {
      queue.drop();
      return;
    }
    const to = packet + Packet.data;
    if (stride === rowSize) copy(to, link.data, rows * rowSize);
    else for (let row = 0; row < rows; row++) copy(to + row * rowSize, link.data + row * stride, rowSize);
    store(packet + Packet.size, rows * rowSize);
    copy64(packet + Packet.time, this.#host.position + Clock.nsec);
    queue.push();
    this.#host.wakeControl();
  }

  receive(layout: FrameLayout | undefined): void {
    this.#queue = layout && new PacketQueue(layout.queue);
    this.#rows = layout?.rows ?? 0;
    this.#rowSize = layout?.rowSize ?? 0;
  }
}

export const create: CreateProcessor<typeof VIDEO_RECEIVER> = (host) => new Receiver(host);
