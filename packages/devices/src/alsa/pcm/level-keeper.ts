import { RateMatcher } from '@pipeloom/dsp/render';
import type { Pump } from '@pipeloom/graph/render';
import type { CardBuffer } from './card-buffer.js';

/** Keeps the level of a card that another driver paces, by adapting the rate where that has another clock. */
export class LevelKeeper {
  matching = false;
  readonly #card: CardBuffer;
  readonly #matcher: RateMatcher;
  /** Capture gives silence until the buffer has reached its level. */
  #filling = true;

  constructor(card: CardBuffer) {
    this.#card = card;
    this.#matcher = new RateMatcher(card.setup.rate);
  }

  /**
   * Call it in each cycle, before samples move, with the card's frames in it. Says whether they may.
   * @param grows the quantum is about to grow, and the driver may be running ahead to fill its buffer for that
   */
  prepare(pump: Pump, frames: number, grows: boolean): boolean {
    const card = this.#card;
    const { captures, buffer, headroom, rate } = card.setup;
    // This node runs at no fixed point of the cycle, which takes half a cycle more.
    const target = Math.max(
      frames >> 1,
      Math.min(frames + (frames >> 1) + headroom, buffer - (captures ? frames >> 1 : 2 * frames)),
    );
    let level = card.level();
    if (level < 0) {
      level = card.restart(target);
      this.#relock();
      if (level < 0) return false;
    }
    const error = level - target;
    const limit = Math.max(frames + headroom, rate >> 7);
    if (captures && this.#filling && error < 0) {
      // A whole cycle more may not fit into a small buffer.
      const surplus = error + frames - (frames >> 3);
      if (level + frames > buffer - (frames >> 1) && surplus > 0) card.skip(surplus);
      return false;
    }
    // A short level is not made up for twice, nor a high one cut that is about to be needed.
    if (grows && (!captures || this.#filling)) return !captures;
    const wasFilling = captures && this.#filling;
    this.#filling = false;

    // What is beyond the limit would take too long to make up for. It comes from a stall or a new quantum.
    if (captures ? error > limit || (wasFilling && error > 0) : error < -limit) {
      card.skip(Math.abs(error));
      this.#matcher.relock();
    } else if (captures ? level < pump.wanted : error > 2 * limit) {
      this.#relock();
      return false;
    } else if (this.matching) {
      pump.setRateAdjust(this.#matcher.update(captures ? error + card.lead() : error - card.lead(), frames));
    } else pump.setRateAdjust(0);
    return true;
  }

  #relock(): void {
    this.#filling = true;
    this.#matcher.relock();
  }
}
