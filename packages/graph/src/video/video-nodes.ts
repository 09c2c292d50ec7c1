import { BuffersKey, DataType, type Dict, Hooks, type ObjectPod, pod } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { buffersParam } from '../adapter/port-specs.js';
import { Direction } from '../media-node.js';
import { timerOptionsOf } from '../timer/options.js';
import { OwnedQueue } from '../packets/owned-queue.js';
import { PacketNode } from '../packets/packet-node.js';
import { dataThread, type Resource } from '../thread/data-thread.js';
import { rowSize, strideOf, type VideoFormat, videoFormatFromPod, videoFormatToPod } from './format.js';
import { type FrameLayout, VIDEO_RECEIVER, VIDEO_SENDER } from './messages.js';

export interface VideoFrame extends VideoFormat {
  /** The rows, with no padding between them. */
  readonly data: Uint8Array;
  /** Of the cycle that brought it, in nanoseconds of `process.hrtime.bigint()`. */
  readonly time: bigint;
}

const QUEUED_FRAMES = 4;
const BUFFERS = 8;

function frameBuffers(param: ObjectPod): ObjectPod {
  const format = videoFormatFromPod(param);
  const stride = strideOf(format);
  const size = stride * format.height;
  return pod.withValues(buffersParam(size, stride, BUFFERS), {
    [BuffersKey.size]: pod.intRange(size, size, 0x7fffffff),
    [BuffersKey.stride]: pod.intRange(stride, rowSize(format), 0x7fffffff),
    [BuffersKey.dataType]: pod.flags((1 << DataType.MemPtr) | (1 << DataType.MemFd)),
  });
}

/** Sends frames at the frame rate, while something is linked to it. */
export class VideoOutputNode extends PacketNode {
  /** `cycle` comes after each cycle, in which a frame may have left the queue. */
  readonly events: Hooks<{ cycle: [] }> = new Hooks();
  readonly #format: VideoFormat;
  readonly #queue: OwnedQueue;

  constructor(format: VideoFormat, props: Dict) {
    const formats = [videoFormatToPod(format)];
    const queue = new OwnedQueue(QUEUED_FRAMES, strideOf(format) * format.height);
    const processor = VIDEO_SENDER.with({
      queue: queue.plan,
      timer: { ...timerOptionsOf(props), frameRate: format.frameRate },
    });
    super({
      direction: Direction.Output,
      props,
      formats,
      buffersFor: frameBuffers,
      lendsBuffers: true,
      processor,
    });
    this.#format = format;
    this.#queue = queue;
  }

  /** The frames that have not been sent yet. */
  get queued(): number {
    return this.isClosed ? 0 : this.#queue.length;
  }

  /** Queues a frame whose rows have no padding, and says whether there was room. */
  offer(data: Uint8Array): boolean {
    const { height } = this.#format;
    const [row, stride] = [rowSize(this.#format), strideOf(this.#format)];
    if (data.length !== row * height) {
      throw new SystemError('EINVAL', `a frame must have ${row * height} bytes, not ${data.length}`);
    }
    if (this.isClosed || this.#queue.back === 0) return false;
    const bytes = row === stride ? data : new Uint8Array(stride * height);
    for (let y = 0; bytes !== data && y < height; y++)
      bytes.set(data.subarray(y * row, (y + 1) * row), y * stride);
    return this.#queue.put({ tag: stride, time: 0n, bytes });
  }

  protected afterCycle(): void {
    this.events.emit('cycle');
  }

  protected detach(): Resource {
    this.events.clear();
    return this.#queue;
  }
}

/** Receives frames. Those that the control thread is too busy to take are dropped. */
export class VideoInputNode extends PacketNode<FrameLayout | undefined> {
  readonly events: Hooks<{ frame: [frame: VideoFrame] }> = new Hooks();
  #current: { readonly format: VideoFormat; readonly queue: OwnedQueue } | undefined;

  constructor(wanted: Partial<VideoFormat>, props: Dict) {
    const processor = VIDEO_RECEIVER.with(undefined);
    super({
      direction: Direction.Input,
      props,
      formats: [videoFormatToPod(wanted)],
      buffersFor: frameBuffers,
      processor,
    });
    this.hooks.on('portFormat', (_port, param) => this.#setFormat(param && videoFormatFromPod(param)));
  }

  protected afterCycle(): void {
    for (let packet; this.#current && (packet = this.#current.queue.take());) {
      this.events.emit('frame', { ...this.#current.format, data: packet.bytes, time: packet.time });
    }
  }

  protected detach(): Resource | undefined {
    const queue = this.#current?.queue;
    this.#current = undefined;
    this.events.clear();
    return queue;
  }

  #setFormat(format: VideoFormat | undefined): void {
    this.afterCycle();
    const old = this.#current?.queue;
    const current = format && {
      format,
      queue: new OwnedQueue(QUEUED_FRAMES, rowSize(format) * format.height),
    };
    this.#current = current;
    const layout: FrameLayout | undefined = current && {
      queue: current.queue.plan,
      rows: current.format.height,
      rowSize: rowSize(current.format),
    };
    this.post(layout);
    dataThread.release(old);
  }
}
