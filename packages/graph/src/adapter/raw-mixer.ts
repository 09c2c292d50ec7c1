// Sums the links of a port that takes interleaved sound. On the data thread; it allocates nothing in a cycle.
import { Summer, type SummerPlan } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import { MAX_LINKS } from '../render/commands.js';
import type { InputLink } from '../render/input-link.js';

/**
 * At a rate other than the graph's, a cycle is no whole number of frames, and each sender rounds in its own way. So
 * a link may be this many frames ahead of another. One that is further behind has run dry, and gets silence.
 */
const MAX_LEAD = 2;

export class RawMixer {
  /** The frames that the last `mix` gave. */
  frames = 0;
  readonly #summer: Summer;
  readonly #stride: number;
  /** By a link's place in the port: whose place it was, and how many of its frames the sum still holds. */
  readonly #mixIds = new Int32Array(MAX_LINKS);
  readonly #leads = new Int32Array(MAX_LINKS);

  /** @param stride the bytes of a frame */
  constructor(plan: SummerPlan, stride: number) {
    this.#summer = new Summer(plan);
    this.#stride = stride;
  }

  mix(links: readonly InputLink[]): Address {
    const { capacity } = this.#summer;
    const leads = this.#leads;
    let shortest = capacity;
    let longest = 0;
    for (let index = 0; index < links.length; index++) {
      const link = links[index];
      if (link === undefined) continue;
      const lead = this.#mixIds[index] === link.mixId ? (leads[index] ?? 0) : 0;
      const frames = Math.min((link.size - (link.size % this.#stride)) / this.#stride, capacity - lead);
      if (link.data !== 0) this.#summer.add(link.data, lead, frames);
      this.#mixIds[index] = link.mixId;
      leads[index] = lead + frames;
      if (frames > 0) shortest = Math.min(shortest, lead + frames);
      longest = Math.max(longest, lead + frames);
    }
    this.frames = longest - shortest > MAX_LEAD ? longest : Math.min(shortest, longest);
    for (let index = 0; index < links.length; index++)
      leads[index] = Math.max(0, (leads[index] ?? 0) - this.frames);
    return this.#summer.take(this.frames);
  }
}
