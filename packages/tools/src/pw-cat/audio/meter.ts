import { ENCODINGS, frameBytes, type Pcm } from './encodings.js';

const WIDTH = 30;
const FLOOR_DB = -60;
const UPDATES_PER_SECOND = 10;

function clock(seconds: number): string {
  const tenths = Math.floor(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

/** Keeps one line of the terminal up to date with the position and the peak level. */
export class Meter {
  readonly #pcm: Pcm;
  readonly #length: string;
  /** The peak of each tenth of a second that has been measured and not yet shown, by its number. */
  readonly #peaks = new Map<number, number>();
  #measuredFrames = 0;
  #shown = -1;

  constructor(pcm: Pcm, frames: number | undefined) {
    this.#pcm = pcm;
    this.#length = frames === undefined ? '' : ` / ${clock(frames / pcm.rate)}`;
  }

  /** Takes the audio in order. A player is ahead of what is heard, so levels wait until they are due. */
  measure(bytes: Uint8Array): void {
    const { level, bytes: sampleBytes } = ENCODINGS[this.#pcm.encoding];
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const step = frameBytes(this.#pcm);
    for (let frame = 0; frame < bytes.length; frame += step) {
      const slot = this.#slotOf(this.#measuredFrames++);
      let peak = this.#peaks.get(slot) ?? 0;
      for (let at = frame; at < frame + step; at += sampleBytes) peak = Math.max(peak, level(view, at) || 0);
      this.#peaks.set(slot, peak);
    }
  }

  /** `position` is in frames. */
  show(position: number): void {
    const slot = this.#slotOf(position) - 1;
    if (slot <= this.#shown) return;
    let peak = 0;
    while (this.#shown < slot) {
      peak = Math.max(peak, this.#peaks.get(++this.#shown) ?? 0);
      this.#peaks.delete(this.#shown);
    }
    const decibels = 20 * Math.log10(peak);
    const bar = '#'.repeat(Math.min(WIDTH, Math.max(0, Math.round(WIDTH * (1 - decibels / FLOOR_DB)))));
    const level = peak > 0 ? decibels.toFixed(1) : '-inf';
    const time = clock(position / this.#pcm.rate) + this.#length;
    process.stderr.write(`\r${time}  [${bar.padEnd(WIDTH)}] ${level.padStart(6)} dB\x1b[K`);
  }

  /** Leaves the line, so that what is printed next has its own. */
  close(): void {
    if (this.#shown >= 0) process.stderr.write('\n');
  }

  #slotOf(frame: number): number {
    return Math.floor((frame * UPDATES_PER_SECOND) / this.#pcm.rate);
  }
}
