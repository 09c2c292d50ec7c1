import { isPlanar, sampleSize } from '@pipeloom/dsp';
import {
  type AudioFormat,
  audioFormatToPod,
  declareKey,
  type Dict,
  Hooks,
  kind,
  ParamId,
} from '@pipeloom/spa';
import { arena, SystemError } from '@pipeloom/sys-native';
import { AudioAdapter } from '../adapter/audio-adapter.js';
import { load, loadAtomic, store } from '../layout/words.js';
import { Direction } from '../media-node.js';
import { dataThread, type Resource } from '../thread/data-thread.js';
import type { AudioRing } from './audio-ring.js';
import { Ring } from './layout.js';
import { CAPTURE, type Drained, PLAYBACK, type ToRing } from './messages.js';

const ALWAYS_PROCESS = declareKey('object', 'node.always-process', kind.boolean);

export interface RingNodeSpec {
  /** `Output` plays the ring, and `Input` records into it. */
  readonly direction: Direction;
  readonly format: AudioFormat;
  readonly ring: AudioRing;
  readonly props: Dict;
  /** Makes `setRateAdjust` work. */
  readonly adaptive?: boolean | undefined;
}

export interface RingEvents {
  /** The ring has crossed the wake level, or one of the events below has come. It follows those. */
  process: [];
  /** Playback has begun, or begun again after an underrun. */
  started: [];
  /** Playback has run dry, or capture has found the ring full, at this position in bytes. */
  xrun: [position: number];
}

export interface Timing {
  /** When the last cycle began, in nanoseconds of `process.hrtime.bigint()`. 0 before the first. */
  readonly cycleTime: bigint;
  /** Where the data thread stood in the ring after that cycle, in bytes. */
  readonly position: number;
  /** The frames of the ring that it moved, or would have. */
  readonly cycleFrames: number;
  readonly quantum: number;
  readonly graphRate: number;
  /**
   * Seconds. In playback, from `cycleTime` until the frame at `position` is heard. In capture, from when the
   * frame at `position` was picked up until `cycleTime`.
   */
  readonly delay: number;
  /** Whether the last cycle had sound, and for how many frames that has been so. */
  readonly playing: boolean;
  readonly framesInState: number;
}

/** An adapter whose endpoint is an `AudioRing`. Sizes are in bytes. */
export class RingNode extends AudioAdapter<ToRing, Drained> {
  readonly ringEvents: Hooks<RingEvents> = new Hooks();
  readonly ring: AudioRing;
  readonly #lease: Resource;
  readonly #drains = new Map<number, { resolve: () => void; reject: (error: Error) => void }>();
  #ringFormat: AudioFormat;
  #lastDrain = 0;
  #seen: { wakes: number; starts: number; xruns: number };

  constructor({ direction, format, ring, props, adaptive }: RingNodeSpec) {
    if (isPlanar(format.format) || ring.frameSize !== sampleSize(format.format) * format.positions.length) {
      throw new SystemError('EINVAL', `a ring of ${ring.frameSize}-byte frames cannot hold this format`);
    }
    const plays = direction === Direction.Output;
    const alwaysProcess = ALWAYS_PROCESS.read(props) ?? false;
    const options = { header: ring.header, frameSize: ring.frameSize, alwaysProcess };
    const endpoint = (plays ? PLAYBACK : CAPTURE).with(options);
    super({ direction, props, formats: [audioFormatToPod(format, ParamId.EnumFormat)], endpoint, adaptive });
    this.ring = ring;
    this.#ringFormat = format;
    this.#lease = ring.retain();
    this.#seen = {
      wakes: this.#load(Ring.wakes),
      starts: this.#load(Ring.starts),
      xruns: this.#load(Ring.xruns),
    };
    this.afterEachCycle(() => this.#afterCycle());
    this.events.on('endpoint', ({ drained }) => this.#finishDrains(drained));
    for (const field of [Ring.prebuffer, Ring.held, Ring.rateAdjust, Ring.quantum])
      store(ring.header + field, 0);
    this.setWakeLevel(plays ? Infinity : 0);
  }

  /** Playback starts, and starts again after an underrun, once the ring holds this much. */
  setPrebuffer(bytes: number): void {
    this.#storeFrames(Ring.prebuffer, Math.ceil(bytes / this.ring.frameSize));
  }

  /** `process` comes only after cycles that leave at most this much to play, or at least this much to read. */
  setWakeLevel(bytes: number): void {
    this.#storeFrames(Ring.wakeLevel, Math.floor(bytes / this.ring.frameSize));
  }

  /** While it is held, the node stays in the graph and leaves the ring alone. */
  setHeld(held: boolean): void {
    store(this.ring.header + Ring.held, Number(held));
  }

  /** Once it has started, playback then keeps time through an underrun, and skips what comes too late. */
  setFreeRunning(freeRunning: boolean): void {
    this.postToEndpoint({ op: 'freeRunning', freeRunning });
  }

  /** Above zero, playback empties the ring faster, and capture fills it more slowly. */
  setRateAdjust(partsPerBillion: number): void {
    store(this.ring.header + Ring.rateAdjust, Math.round(partsPerBillion));
  }

  setRate(rate: number): void {
    if (this.#ringFormat.codec) throw new SystemError('ENOTSUP', 'compressed audio cannot be resampled');
    this.setFormats([audioFormatToPod({ ...this.#ringFormat, rate }, ParamId.EnumFormat)]);
    this.#ringFormat = { ...this.#ringFormat, rate };
  }

  /** Starts playback without waiting for the prebuffer. */
  trigger(): void {
    this.postToEndpoint({ op: 'trigger' });
  }

  /** Makes playback wait for the prebuffer again. */
  awaitPrebuffer(): void {
    this.postToEndpoint({ op: 'prebuffer' });
  }

  /** Drops what the ring holds, by moving the read position up to where the write position is now. */
  flush(): Promise<void> {
    const { ring } = this;
    if (this.direction === Direction.Input) ring.readPosition = ring.writePosition;
    else this.postToEndpoint({ op: 'flush', index: Math.floor(ring.writePosition / ring.frameSize) | 0 });
    return this.sync();
  }

  /** Resolves once the ring has run empty and the graph has had all of it. Rejects if the node closes first. */
  drain(): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw closedError();
      if (this.direction === Direction.Input)
        throw new SystemError('ENOTSUP', 'only playback can be drained');
      this.#drains.set(++this.#lastDrain, { resolve, reject });
      this.postToEndpoint({ op: 'drain', serial: this.#lastDrain });
    });
  }

  timing(): Timing {
    for (;;) {
      const seq = this.#load(Ring.timingSeq);
      const timing = this.#readTiming();
      if ((seq & 1) === 0 && seq === this.#load(Ring.timingSeq)) return timing;
    }
  }

  override close(): Promise<void> {
    if (this.isClosed) return super.close();
    const closed = super.close();
    this.ringEvents.clear();
    dataThread.release(this.#lease);
    for (const { reject } of this.#drains.values()) reject(closedError());
    this.#drains.clear();
    return closed;
  }

  #readTiming(): Timing {
    const { ring } = this;
    const field = (offset: number): number => load(ring.header + offset);
    const quantum = field(Ring.quantum);
    const state = { playing: field(Ring.playing) !== 0, framesInState: field(Ring.framesInState) };
    const plays = this.direction === Direction.Output;
    if (quantum === 0) {
      const position = plays ? ring.readPosition : ring.writePosition;
      return { cycleTime: 0n, position, cycleFrames: 0, quantum, graphRate: 0, delay: 0, ...state };
    }
    const graphRate = Math.max(1, field(Ring.rate));
    const { minQuantum, maxQuantum, minRate, maxRate, minNs, maxNs } = this.latencyBeyond(this.direction);
    const graphFrames = ((minQuantum + maxQuantum) * quantum + minRate + maxRate) / 2 + (plays ? quantum : 0);
    const inResampler = field(Ring.pending) / (plays ? this.#ringFormat.rate : graphRate);
    return {
      cycleTime: arena.i64[(ring.header + Ring.nsec) >> 3] ?? 0n,
      position: ring.positionOf(field(Ring.timingIndex)),
      cycleFrames: field(Ring.cycleFrames),
      quantum,
      graphRate,
      delay: Math.max(0, graphFrames / graphRate + (minNs + maxNs) / 2e9 + inResampler),
      ...state,
    };
  }

  #afterCycle(): void {
    const wakes = this.#load(Ring.wakes);
    const seen = this.#seen;
    if (wakes === seen.wakes) return;
    const starts = this.#load(Ring.starts);
    const xruns = this.#load(Ring.xruns);
    const [started, ranOut] = [starts !== seen.starts, xruns !== seen.xruns];
    const position = ranOut ? this.ring.positionOf(this.#load(Ring.xrunIndex)) : 0;
    // If both have happened since the last look, the state now tells which came last.
    const startedLast = this.#load(Ring.playing) !== 0;
    seen.wakes = wakes;
    seen.starts = starts;
    seen.xruns = xruns;
    if (started && !startedLast) this.ringEvents.emit('started');
    if (ranOut) this.ringEvents.emit('xrun', position);
    if (started && startedLast) this.ringEvents.emit('started');
    this.ringEvents.emit('process');
  }

  #finishDrains(newest: number): void {
    for (const [serial, { resolve }] of this.#drains) {
      if (serial > newest) return;
      this.#drains.delete(serial);
      resolve();
    }
  }

  #load(field: number): number {
    return loadAtomic(this.ring.header + field);
  }

  #storeFrames(field: number, frames: number): void {
    store(this.ring.header + field, Math.max(-0x7fffffff, Math.min(frames, 0x7fffffff)));
  }
}

function closedError(): SystemError {
  return new SystemError('ECANCELED', 'the stream closed before it had drained');
}
