// Data thread only.
import type { Pump } from '@pipeloom/graph/render';
import type { CardBuffer } from './card-buffer.js';

/** A resampler's filter reaches as far back as ahead, give or take this many frames. */
const FILTER_SLACK = 4;

interface Mark {
  readonly serial: number;
  /** Frames that have gone into the resampler since, until nothing older is left in it. */
  fed: number;
  /** Frames that have passed between the node and the card since then. */
  moved: number;
  /** For capture: those that the card had at the mark. */
  readonly recorded: number;
}

/** Tells when the sound that was in the resampler and the card at some moment has left them. */
export class Drains {
  readonly #done: (serial: number) => void;
  /** Oldest first. */
  readonly #marks: Mark[] = [];

  /** @param done gets a serial when that mark and all before it are through */
  constructor(done: (serial: number) => void) {
    this.#done = done;
  }

  add(serial: number, card: CardBuffer): void {
    const { captures, period, buffer } = card.setup;
    const delay = captures ? card.delay() : 0;
    // The position may be as much as a period behind the converter.
    this.#marks.push({ serial, fed: 0, moved: 0, recorded: (delay < 0 ? buffer : delay) + period });
  }

  /** Call it after each cycle, with the frames that it took from the ports and those that it moved. */
  advance(card: CardBuffer, pump: Pump, fed: number, moved: number): void {
    const marks = this.#marks;
    if (marks.length === 0) return;
    const { captures } = card.setup;
    // Gain comes before the resampler, so in capture that holds nothing which a gain is still to meet.
    const history = captures || pump.pending === 0 ? 0 : 2 * pump.pending + FILTER_SLACK;
    const delay = captures ? 0 : card.delay();
    let through = 0;
    for (let index = 0; index < marks.length; index++) {
      const mark = marks[index];
      if (mark === undefined) continue;
      if (mark.fed < history) mark.fed += fed;
      else mark.moved += moved;
      const isThrough = mark.moved > 0 && delay >= 0 && mark.moved >= (captures ? mark.recorded : delay);
      if (isThrough) through = index + 1;
    }
    this.#finish(through);
  }

  /** Call it when all that was buffered has been dropped. */
  clear(): void {
    this.#finish(this.#marks.length);
  }

  #finish(count: number): void {
    const last = count > 0 ? this.#marks.splice(0, count).at(-1) : undefined;
    if (last) this.#done(last.serial);
  }
}
