import type { Address } from '@pipeloom/sys-native';
import type { Pump } from '../adapter/pump.js';
import { Clock } from '../layout/structs.js';
import {
  copy64,
  load,
  loadAtomic,
  store,
  storeAtomic,
  wrappingAdd,
  wrappingSubtract,
} from '../layout/words.js';
import type { ProcessorHost } from '../render/processor.js';
import { LOG_CAPACITY_MASK, Ring } from './layout.js';
import type { RingOptions } from './messages.js';

const INT_MAX = 0x7fffffff;

/** The data thread's access to a ring, for playback and capture alike. */
export class RingSide {
  readonly header: Address;
  readonly #frameSize: number;
  readonly #node: ProcessorHost;
  #rateAdjust = 0;

  constructor(node: ProcessorHost, { header, frameSize }: RingOptions) {
    this.#node = node;
    this.header = header;
    this.#frameSize = frameSize;
  }

  get capacity(): number {
    return 1 << (loadAtomic(this.header + Ring.area) & LOG_CAPACITY_MASK);
  }

  get filled(): number {
    return wrappingSubtract(loadAtomic(this.header + Ring.write), loadAtomic(this.header + Ring.read));
  }

  /** Pumps up to `frames` frames at one of the two counters, advances it, and returns how many moved. */
  move(pump: Pump, counter: number, frames: number): number {
    const area = loadAtomic(this.header + Ring.area);
    const capacity = 1 << (area & LOG_CAPACITY_MASK);
    const samples = area & ~LOG_CAPACITY_MASK;
    const start = load(this.header + counter) & (capacity - 1);
    const first = Math.min(frames, capacity - start);
    let moved = pump.move(samples + start * this.#frameSize, first);
    if (moved === first && frames > first) moved += pump.move(samples, Math.min(frames - first, start));
    this.advance(counter, moved);
    return moved;
  }

  advance(field: number, amount: number): void {
    storeAtomic(this.header + field, wrappingAdd(load(this.header + field), amount));
  }

  followRateAdjust(pump: Pump): void {
    const adjust = load(this.header + Ring.rateAdjust);
    if (adjust !== this.#rateAdjust) pump.setRateAdjust(adjust);
    this.#rateAdjust = adjust;
  }

  countXrun(counter: number): void {
    store(this.header + Ring.xrunIndex, load(this.header + counter));
    this.advance(Ring.xruns, 1);
  }

  /** Notes that `frames` more have passed with or without sound. */
  note(playing: boolean, frames: number): void {
    const flag = playing ? 1 : 0;
    const before = load(this.header + Ring.playing) === flag ? load(this.header + Ring.framesInState) : 0;
    store(this.header + Ring.playing, flag);
    store(this.header + Ring.framesInState, Math.min(before, INT_MAX - frames) + frames);
  }

  /** Records this cycle, so that the control thread can tell where the sound is. */
  stamp(pump: Pump, counter: number, cycleFrames: number): void {
    const { header } = this;
    const node = this.#node;
    this.advance(Ring.timingSeq, 1);
    store(header + Ring.timingIndex, load(header + counter));
    copy64(header + Ring.nsec, node.position + Clock.nsec);
    store(header + Ring.quantum, node.quantum);
    store(header + Ring.rate, node.rate);
    store(header + Ring.pending, pump.pending);
    store(header + Ring.cycleFrames, cycleFrames);
    this.advance(Ring.timingSeq, 1);
  }

  wake(): void {
    this.advance(Ring.wakes, 1);
    this.#node.wakeControl();
  }
}
