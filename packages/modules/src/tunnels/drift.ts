import { RateMatcher } from '@pipeloom/dsp/render';
import type { RingNode } from '@pipeloom/graph';

const WINDOW_SECONDS = 2;
/** How far the delay may wander, two windows in a row, before the far end counts as having another clock. */
const TOLERANCE_SECONDS = 0.015;

type Adjustable = Pick<RingNode, 'setAdaptive' | 'setRateAdjust'>;

/**
 * Holds the delay of a tunnel where it was at the start. Most tunnels end on the same clock, so samples pass
 * untouched until the delay does move. From then on the rate is adapted.
 */
export class DelayKeeper {
  readonly #node: Adjustable;
  readonly #rate: number;
  readonly #matcher: RateMatcher;
  #target: number | undefined;
  #window = { frames: 0, sum: 0 };
  #strikes = 0;
  #adapting = false;

  constructor(node: Adjustable, rate: number) {
    this.#node = node;
    this.#rate = rate;
    this.#matcher = new RateMatcher(rate);
  }

  /** Call it after each cycle of `frames`, with the frames that are on their way. */
  observe(delay: number, frames: number): void {
    if (this.#adapting && this.#target !== undefined) {
      this.#node.setRateAdjust(this.#matcher.update(Math.round(delay - this.#target), frames));
      return;
    }
    const window = this.#window;
    window.frames += frames;
    window.sum += delay * frames;
    if (window.frames < WINDOW_SECONDS * this.#rate) return;
    const mean = window.sum / window.frames;
    this.#window = { frames: 0, sum: 0 };
    this.#target ??= mean;
    this.#strikes = Math.abs(mean - this.#target) > TOLERANCE_SECONDS * this.#rate ? this.#strikes + 1 : 0;
    if (this.#strikes < 2) return;
    this.#adapting = true;
    this.#node.setAdaptive(true);
  }

  /** After a gap, the delay settles anew. */
  restart(): void {
    this.#target = undefined;
    this.#window = { frames: 0, sum: 0 };
    this.#strikes = 0;
    this.#matcher.relock();
  }
}
