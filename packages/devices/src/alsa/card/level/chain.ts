import type { PathVolume } from '../../layout/layout.js';
import type { Scale } from './scale.js';

export interface Link extends PathVolume {
  readonly scale: Scale;
}

/** For each link, the step of each of its channels. */
export type Steps = readonly (readonly number[])[];
/** Linear, for each channel of a mapping. */
export type Gains = readonly number[];

/** The hardware volumes that a mapping's samples pass. It only calculates. */
export class VolumeChain {
  readonly links: readonly Link[];
  /** The gain of all links at their highest, which counts as 100 %. */
  readonly top: number;
  readonly #channels: readonly number[];

  constructor(links: readonly Link[], channels: number) {
    this.links = links;
    this.#channels = Array.from({ length: channels }, (_, channel) => channel);
    const tops = this.#channels.flatMap((channel) => {
      const passed = links.filter(({ feeds }) => feeds.some((fed) => fed.includes(channel)));
      return passed.length > 0 ? passed.reduce((product, { scale }) => product * scale.top, 1) : [];
    });
    this.top = tops.length > 0 ? Math.max(...tops) : 1;
  }

  /** Each link does as much as it can of what those before it have left. */
  stepsFor(gains: Gains): Steps {
    let left = gains.map((gain) => gain * this.top);
    return this.links.map((link) => {
      const steps = link.feeds.map((fed) =>
        link.scale.stepFor(
          Math.max(...left.filter((_, channel) => fed.length === 0 || fed.includes(channel))),
        ),
      );
      left = left.map((gain, channel) => quotient(gain, gainThrough(link, steps, channel)));
      return steps;
    });
  }

  gainsAt(steps: Steps): number[] {
    return this.#channels.map((channel) =>
      this.links.reduce((gain, link, at) => gain * gainThrough(link, steps[at] ?? [], channel), 1 / this.top),
    );
  }

  /** What software has to add to these steps. */
  restOf(gains: Gains, steps: Steps): number[] {
    const isKnown = this.links.every(({ scale }) => scale.hasDecibels);
    return this.gainsAt(steps).map((hardware, channel) => {
      const gain = gains[channel] ?? 0;
      // A guess at what a step does is no reason to amplify.
      const rest = Math.min(quotient(gain, hardware), isKnown ? Infinity : Math.max(gain, 1));
      // A volume that lies on a step leaves the samples untouched.
      return Math.abs(rest - 1) < 1e-3 ? 1 : rest;
    });
  }

  /**
   * The volume after another program has moved the hardware from `before` to `now`. It is the hardware's own, but
   * a balance that only software can make is kept, and no channel gets louder unless its hardware has.
   */
  gainsAfter(gains: Gains, before: Steps, now: Steps): number[] {
    const [old, hardware] = [this.gainsAt(before), this.gainsAt(now)];
    const ways = this.#channels.map((channel) =>
      this.links.map(({ feeds }) => feeds.findIndex((fed) => fed.includes(channel))).join(),
    );
    return gains.map((gain, channel) => {
      const [was = 0, is = 0] = [old[channel], hardware[channel]];
      if (is === was) return gain;
      const loudest = Math.max(...gains.filter((_, other) => ways[other] === ways[channel]));
      const next = is * (loudest > 0 ? gain / loudest : 1);
      return is > was ? next : Math.min(next, gain);
    });
  }
}

function gainThrough({ feeds, scale }: Link, steps: readonly number[], channel: number): number {
  const gains = steps.filter((_, at) => feeds[at]?.includes(channel)).map((step) => scale.gainOf(step));
  return gains.length > 0 ? Math.max(...gains) : 1;
}

/** Nothing is left to do behind a step that mutes. */
function quotient(wanted: number, done: number): number {
  return done > 0 ? wanted / done : 0;
}
