import { isDeepStrictEqual } from 'node:util';
import type { Gains, Steps } from './chain.js';
import type { PathControls } from './path-controls.js';

export interface Levels {
  readonly gains: Gains;
  readonly isMuted: boolean;
}

export interface FaderHost {
  readonly captures: boolean;
  /** Has the mixer take in what has changed. */
  refresh(): void;
  /** Gives the node `soft`. */
  publish(): void;
  /** Calls `done` once all that the node has buffered by now has gone, and then `advance`. */
  afterDrain(done: () => void): void;
}

interface Hardware {
  readonly steps: Steps;
  readonly switches: readonly boolean[];
}

/**
 * Moves one selected path from one volume to the next. The node's buffer lies between hardware and software gain,
 * so a sample can meet the old value of one and the new value of the other. Hence each goes down at once, and goes
 * up only when no sample is left that the other has let through at a higher gain.
 *
 * The node must be silent and its buffer empty when this is made.
 */
export class Fader {
  readonly controls: PathControls;
  /** What the node applies. A mute is zeros. */
  soft: Gains;
  readonly #host: FaderHost;
  #levels: Levels;
  #goal: Hardware;
  /** The steps of `#goal` before the driver had its say. */
  #asked: Steps;
  /** What the card held when it was last written or read. */
  #seen: Hardware;
  /** Earlier values of `soft`, which samples in the buffer may still have. */
  readonly #earlier = new Set<Gains>();
  /** Capture: whether the buffer holds only what was recorded since the levels last changed. */
  #recorded: 'before' | 'draining' | 'since' = 'before';
  #changes = 0;

  constructor(controls: PathControls, levels: Levels, host: FaderHost) {
    this.controls = controls;
    this.#host = host;
    this.#levels = levels;
    this.soft = levels.gains.map(() => 0);
    this.#seen = this.#read();
    this.#asked = controls.chain.stepsFor(levels.gains);
    this.#goal = { steps: this.#asked, switches: controls.switches.map(() => !levels.isMuted) };
  }

  /** What has not changed stays as it is, however another program has spread it over the controls. */
  aim(levels: Levels): void {
    const { steps, switches } = this.#goal;
    const isSameGain = isDeepStrictEqual(levels.gains, this.#levels.gains);
    const isSameMute = levels.isMuted === this.#levels.isMuted;
    if (isSameGain && isSameMute) return;
    this.#head(levels, {
      steps: isSameGain ? steps : this.controls.chain.stepsFor(levels.gains),
      switches: isSameMute ? switches : switches.map(() => !levels.isMuted),
    });
  }

  /** Takes over what another program has set, and returns the levels that it makes. */
  follow(): Levels | undefined {
    const [before, now] = [this.#seen, this.#read()];
    const isSameGain = isDeepStrictEqual(now.steps, before.steps);
    const isSameMute = isDeepStrictEqual(now.switches, before.switches);
    if (isSameGain && isSameMute) return undefined;
    const { gains, isMuted } = this.#levels;
    this.#seen = now;
    this.#head(
      {
        gains: isSameGain ? gains : this.controls.chain.gainsAfter(gains, before.steps, now.steps),
        isMuted: isSameMute ? isMuted : now.switches.includes(false),
      },
      { steps: (isSameGain ? this.#goal : now).steps, switches: (isSameMute ? this.#goal : now).switches },
    );
    return this.#levels;
  }

  /** Lets `advance` undo what has changed on the card, which was not the user's doing. Returns whether anything has. */
  overrule(): boolean {
    const now = this.#read();
    if (isDeepStrictEqual(now, this.#seen)) return false;
    this.#seen = now;
    this.#head(this.#levels, this.#goal);
    return true;
  }

  /** Goes as far as is safe now. After a throw the node must be silenced. */
  advance(): void {
    const { captures } = this.#host;
    this.#write(Math.min);
    if (captures && this.#recorded === 'before') {
      const changes = this.#changes;
      this.#recorded = 'draining';
      this.#host.afterDrain(() => changes === this.#changes && (this.#recorded = 'since'));
    }
    this.#setSoft();
    const rest = this.#rest();
    if ([...this.#earlier].some((gains) => exceeds(gains, rest))) return;
    this.#write(Math.max);
    // The driver may have rounded.
    this.#setSoft();
  }

  #head(levels: Levels, goal: Hardware): void {
    this.#levels = levels;
    if (goal.steps !== this.#goal.steps) this.#asked = goal.steps;
    this.#goal = goal;
    this.#recorded = 'before';
    this.#changes++;
  }

  #rest(): Gains {
    const { gains, isMuted } = this.#levels;
    // A driver that shows a lower step than it was given may have taken it all the same.
    const steps = this.#goal.steps.map((own, at) =>
      own.map((step, channel) => Math.max(step, this.#asked[at]?.[channel] ?? step)),
    );
    return isMuted ? gains.map(() => 0) : this.controls.chain.restOf(gains, steps);
  }

  #setSoft(): void {
    const old = this.soft;
    const mayRise = !this.#host.captures || this.#recorded === 'since';
    const soft = this.#rest().map((gain, channel) => (mayRise ? gain : Math.min(gain, old[channel] ?? 0)));
    if (isDeepStrictEqual(soft, old)) return;
    this.soft = soft;
    this.#host.publish();
    if (!exceeds(old, soft)) return;
    this.#earlier.add(old);
    this.#host.afterDrain(() => this.#earlier.delete(old));
  }

  /** Moves each control toward its goal, but only down or only up. Switches shut first and open last. */
  #write(pick: (now: number, goal: number) => number): void {
    const isRising = pick(0, 1) === 1;
    if (!isRising) this.#turnSwitches(false);
    for (const [at, { volume }] of this.controls.chain.links.entries()) {
      const [now = [], goal = []] = [this.#seen.steps[at], this.#goal.steps[at]];
      const next = now.map((step, channel) => pick(step, goal[channel] ?? step));
      if (isDeepStrictEqual(next, now)) continue;
      volume.write(next);
      this.#host.refresh();
      // Some drivers have fewer steps than they show. Software takes off what theirs has too much.
      const taken = volume.read();
      const reached = goal.map((step, channel) => (next[channel] === step ? (taken[channel] ?? step) : step));
      this.#seen = { ...this.#seen, steps: this.#seen.steps.with(at, taken) };
      this.#goal = { ...this.#goal, steps: this.#goal.steps.with(at, reached) };
    }
    if (isRising) this.#turnSwitches(true);
  }

  #turnSwitches(isOn: boolean): void {
    for (const [at, control] of this.controls.switches.entries()) {
      if (this.#goal.switches[at] !== isOn || this.#seen.switches[at] === isOn) continue;
      control.write(isOn);
      this.#host.refresh();
      this.#seen = { ...this.#seen, switches: this.#seen.switches.with(at, control.read()) };
      this.#goal = { ...this.#goal, switches: this.#goal.switches.with(at, control.read()) };
    }
  }

  #read(): Hardware {
    const { chain, switches } = this.controls;
    return {
      steps: chain.links.map(({ volume }) => volume.read()),
      switches: switches.map((each) => each.read()),
    };
  }
}

function exceeds(gains: Gains, others: Gains): boolean {
  return gains.some((gain, channel) => gain > (others[channel] ?? 0));
}
