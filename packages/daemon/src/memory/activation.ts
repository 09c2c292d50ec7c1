import {
  type Activation,
  ACTIVATION_VERSION,
  ActivationFlag,
  ActivationRecord as Field,
  Clock,
  ClockFlag,
  Position,
  type Region,
  Segment,
  Status,
} from '@pipeloom/graph';
import { INVALID_ID } from '@pipeloom/protocol';
import type { Fraction, Rectangle } from '@pipeloom/spa';
import { arena, closeFd, createEventfd, Mapping } from '@pipeloom/sys-native';
import { Block } from './block.js';
import { keep } from './descriptors.js';

/** Where the clock starts in a record. */
export const CLOCK: number = Field.position + Position.clock;
const SYNC_TIMEOUT_NS = 5_000_000_000n;
const BYTES_PER_DSP_PIXEL = 16;

/**
 * A node's activation record and eventfd. Other programs write the record too, so the daemon decides nothing
 * by what it reads there.
 */
export class NodeActivation {
  readonly #block: Block;
  readonly #mapping: Mapping;
  readonly #eventfd: number;
  readonly #ownsEventfd: boolean;
  #nodeId = INVALID_ID;
  #view: DataView;

  /** Without an eventfd to share, it gets its own. */
  constructor(sharedEventfd: number | undefined) {
    this.#block = Block.allocate('pipeloom-activation', Field.SIZE);
    let mapping: Mapping | undefined;
    try {
      mapping = Mapping.ofFile(this.#block.fd, 0, Field.SIZE);
      this.#eventfd = sharedEventfd ?? keep(createEventfd());
    } catch (error) {
      mapping?.close();
      this.#block.close();
      throw error;
    }
    this.#mapping = mapping;
    this.#ownsEventfd = sharedEventfd === undefined;
    this.#view = new DataView(arena.buffer, mapping.address, Field.SIZE);
  }

  get sharesEventfd(): boolean {
    return !this.#ownsEventfd;
  }

  get target(): Activation {
    return { nodeId: this.#nodeId, region: this.#region(0, Field.SIZE), eventfd: this.#eventfd };
  }

  get clock(): Region {
    return this.#region(CLOCK, Clock.SIZE);
  }

  get position(): Region {
    return this.#region(Field.position, Position.SIZE);
  }

  /** A copy, which no one changes while it is read. */
  snapshot(): Buffer {
    return Buffer.from(new Uint8Array(this.#view.buffer, this.#view.byteOffset, Field.SIZE));
  }

  initialise(nodeId: number, clockName: string, video: { size: Rectangle; rate: Fraction }): void {
    const view = this.#view;
    this.#nodeId = nodeId;
    this.#write(Field.status, Status.Inactive);
    this.#write(Field.serverVersion, ACTIVATION_VERSION);
    this.#write(CLOCK + Clock.id, nodeId);
    Buffer.from(view.buffer, view.byteOffset + CLOCK + Clock.name, Clock.NAME_SIZE - 1).write(clockName);
    view.setFloat64(CLOCK + Clock.rateDiff, 1, true);
    view.setBigUint64(Field.syncTimeout, SYNC_TIMEOUT_NS, true);
    const { size, rate } = video;
    const [valid, stride] = [1, size.width * BYTES_PER_DSP_PIXEL];
    this.#write(
      Field.position + Position.video,
      valid,
      stride,
      size.width,
      size.height,
      rate.num,
      rate.denom,
    );
    // The lowest value says that the transport has not been placed yet.
    view.setBigInt64(Field.position + Position.offset, -(2n ** 63n), true);
    this.#write(Field.position + Position.segmentCount, 1);
    for (let index = 0; index < Position.MAX_SEGMENTS; index++) {
      view.setFloat64(Field.position + Position.segments + index * Segment.SIZE + Segment.rate, 1, true);
    }
  }

  /** A driver adopts these in its next cycle. While none runs, they apply at once. */
  setPace(rate: number, quantum: number, running: boolean): void {
    // The count is odd while the values are in flux.
    const seq = this.#view.getUint32(CLOCK + Clock.targetSeq, true) | 1;
    this.#write(CLOCK + Clock.targetSeq, seq);
    this.#write(CLOCK + Clock.targetRateNum, 1, rate, quantum, 0, seq + 1);
    if (running) return;
    this.#write(CLOCK + Clock.rateNum, 1, rate);
    this.#write(CLOCK + Clock.duration, quantum, 0);
    // Followers read the clock before its first cycle. From a time of 0, GStreamer's would leap ahead and then stand still.
    this.#view.setBigUint64(CLOCK + Clock.nsec, process.hrtime.bigint(), true);
  }

  setLazy(lazy: boolean): void {
    this.#setFlag(CLOCK + Clock.flags, ClockFlag.Lazy, lazy);
  }

  setAsync(async: boolean): void {
    this.#setFlag(Field.flags, ActivationFlag.Async, async);
  }

  countXrun(): void {
    this.#write(Field.xrunCount, this.#view.getUint32(Field.xrunCount, true) + 1);
  }

  /** How many signals the node waits for in each cycle. */
  setRequired(count: number): void {
    this.#write(Field.required, count);
  }

  /** Does for a client of activation version 0 what later ones do themselves. Without a driver it is stopped. */
  markFollowing(driverId: number | undefined): void {
    this.#write(Field.activeDriverId, driverId ?? INVALID_ID);
    const stopped = this.#view.getUint32(Field.status, true) === Status.Inactive;
    if (driverId === undefined) this.#write(Field.status, Status.Inactive);
    else if (stopped) this.#write(Field.status, Status.Finished);
  }

  /** A `TransportCommand` for a driver's next cycle. */
  commandTransport(command: number): void {
    this.#write(Field.command, command);
  }

  /** Frees the timebase of a driver, if a follower that is leaving has it. */
  disown(followerId: number): void {
    for (const offset of [Field.segmentOwners, Field.segmentOwners + 4]) {
      if (this.#view.getUint32(offset, true) === followerId) this.#write(offset, 0);
    }
  }

  close(): void {
    if (this.#block.fd < 0) return;
    this.markFollowing(undefined);
    // A late call must not touch memory that is gone.
    this.#view = new DataView(new ArrayBuffer(Field.SIZE));
    this.#mapping.close();
    this.#block.close();
    if (this.#ownsEventfd) closeFd(this.#eventfd);
  }

  #region(offset: number, size: number): Region {
    return { block: this.#block, offset, size };
  }

  #write(offset: number, ...words: number[]): void {
    words.forEach((word, index) => this.#view.setUint32(offset + 4 * index, word, true));
  }

  #setFlag(offset: number, flag: number, set: boolean): void {
    const word = new Int32Array(this.#view.buffer, this.#view.byteOffset + offset, 1);
    if (set) Atomics.or(word, 0, flag);
    else Atomics.and(word, 0, ~flag);
  }
}
