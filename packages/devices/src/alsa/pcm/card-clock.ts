// All times are in nanoseconds.
import { RateMatcher } from '@pipeloom/dsp/render';
import {
  add64,
  clamp,
  Clock,
  copy64,
  difference64,
  load,
  type ProcessorHost,
  store64,
} from '@pipeloom/graph/render';
import { type Address, Poll } from '@pipeloom/sys-native';
import type { CardBuffer } from './card-buffer.js';

const RECHECK = 500_000;
const RETRY = 20_000_000;
const MAX_WAIT = 2_000_000_000;
/** A capture buffer is read with this much to spare, since the position is not exact. */
const CAPTURE_MARGIN = 32;
/** The shortest wait, in frames, so that a position which stands still is not polled. */
const LEAST_WAIT = 8;

/**
 * Starts a driver's cycles from a timer that is locked to a card. Each cycle should begin when the buffer holds a
 * cycle and the headroom. Small errors only bend the period, so that the cycles stay even.
 *
 * If the card's interrupts are asked for, they start the cycles while a cycle is as long as the card's period.
 * The timer then only stands in for one that goes missing.
 */
export class CardClock {
  readonly #node: ProcessorHost;
  readonly #fd: number;
  readonly #now: Address;
  readonly #due: Address;
  readonly #alarm: Address;
  #card: CardBuffer | undefined = undefined;
  #matcher = new RateMatcher(48000);
  #frameTime = 0;
  /** The rate and the quantum of the next cycle. */
  readonly #pace = { num: 0, denom: 0 };
  /** The frames made so far to fill the buffer for a longer cycle. */
  #madeAhead = 0;
  #frames = 0;
  #period = 0;
  #byInterrupt = false;

  constructor(node: ProcessorHost) {
    this.#node = node;
    this.#fd = node.time.createTimer();
    this.#now = node.scratch;
    this.#due = node.scratch + 8;
    this.#alarm = node.scratch + 16;
    node.loop.add(this.#fd, Poll.In | Poll.Edge, () => this.#tick());
  }

  /** Without a card it stands still. */
  drive(card: CardBuffer | undefined): void {
    if (card === this.#card) return;
    const [oldFd, fd] = [this.#card?.setup.interruptFd, card?.setup.interruptFd];
    if (oldFd !== undefined) this.#node.loop.remove(oldFd);
    if (fd !== undefined) this.#node.loop.add(fd, Poll.In | Poll.Out | Poll.Edge, () => this.#interrupt());
    this.#card = card;
    this.#pace.num = 0;
    if (card) {
      this.#matcher = new RateMatcher(card.setup.rate);
      this.#frameTime = Math.round(1e9 / card.setup.rate) | 0;
    }
    this.#node.time.storeTime(this.#due);
    this.#node.time.setTimer(this.#fd, card ? this.#due : 0);
  }

  close(): void {
    this.drive(undefined);
    this.#node.loop.remove(this.#fd);
    this.#node.time.closeTimer(this.#fd);
  }

  #interrupt(): void {
    if (this.#byInterrupt) this.#tick();
  }

  #tick(): void {
    const card = this.#card;
    if (card === undefined) return;
    const { driver } = this.#node;
    const { captures, buffer, headroom, rate, startDelay = 0 } = card.setup;
    if (driver.isBusy()) {
      // A follower may be as late as the buffer allows.
      const level = card.level();
      if (level >= 0 && (captures ? 2 * level < buffer : 2 * level > headroom + (rate >> 8)))
        return this.#wakeIn(RECHECK);
    }
    driver.endCycle();
    let level = card.level();
    const fillsUp = this.#retune(card, level);
    const frames = this.#frames;
    const spare = Math.max(0, Math.min(headroom + (captures ? CAPTURE_MARGIN : 0), buffer - 2 * frames));
    if (level < 0) level = card.restart(frames + spare + startDelay);
    if (level < 0) return this.#wakeIn(RETRY);

    // Above zero, it is too early.
    const error = fillsUp ? -frames : captures ? frames + spare - level : level - frames - spare;
    const tolerance = Math.max(frames, spare) >> 1;
    if (captures ? error > spare : error > tolerance || level + frames > buffer) {
      this.#wakeIn(this.#timeOf(Math.max(error, LEAST_WAIT)));
      copy64(this.#due, this.#alarm);
      return;
    }
    this.#node.time.storeTime(this.#now);
    const isLate = fillsUp || -error > tolerance;
    const isSteered = !isLate && !this.#byInterrupt;
    if (!isSteered || difference64(this.#now, this.#due) > this.#period) copy64(this.#due, this.#now);
    const adjust = isSteered ? this.#matcher.update(error - card.lead(), frames) : 0;
    // Shifts keep the product within the small integers. The loop makes up for their few percent.
    const bent = this.#period + (((this.#period >> 15) * (adjust >> 9)) >> 6);

    driver.advanceClock(this.#pace);
    const { clock } = driver;
    copy64(clock + Clock.nsec, this.#due);
    add64(this.#due, isLate ? Math.max(this.#period - this.#timeOf(-error), this.#period >> 2) : bent);
    copy64(clock + Clock.nextNsec, this.#due);
    store64(clock + Clock.delay, captures ? level : 0 - level);
    if (this.#byInterrupt && !isLate) this.#wakeIn(this.#timeOf(frames + (frames >> 1)));
    else this.#node.time.setTimer(this.#fd, this.#due);
    driver.beginCycle();
  }

  /**
   * Follows the quantum and the rate that the host asks for. A longer cycle takes longer to make than a buffer lasts
   * that was filled for short ones. So the short ones first run ahead, and meanwhile this returns true.
   */
  #retune(card: CardBuffer, level: number): boolean {
    const { rate, period, buffer, headroom, captures, interruptFd } = card.setup;
    const { driver, maxFrames } = this.#node;
    const pace = this.#pace;
    const quantum = clamp(load(driver.clock + Clock.targetDuration), 1, maxFrames);
    const graphRate = clamp(load(driver.clock + Clock.targetRateDenom), 1, 1 << 24);
    const madeAhead = this.#madeAhead;
    this.#madeAhead = 0;
    if (quantum === pace.denom && graphRate === pace.num) return false;
    const frames = Math.min(Math.ceil((quantum * rate) / graphRate), buffer >> 1) | 0;
    const needed = Math.min(frames + headroom, buffer - frames) - (frames >> 2);
    const grows = !captures && graphRate === pace.num && quantum > pace.denom;
    // The level of a graph that has no time to spare never rises.
    if (grows && level >= 0 && level < needed && madeAhead < 2 * frames) {
      this.#madeAhead = madeAhead + this.#frames;
      return true;
    }
    pace.denom = quantum;
    pace.num = graphRate;
    this.#frames = frames;
    this.#period = clamp(Math.round((quantum * 1e9) / graphRate), RECHECK >> 4, MAX_WAIT) | 0;
    this.#byInterrupt = interruptFd !== undefined && frames === period;
    this.#matcher.relock();
    return false;
  }

  #timeOf(frames: number): number {
    return Math.min(frames * this.#frameTime, MAX_WAIT) | 0;
  }

  #wakeIn(delay: number): void {
    this.#node.time.storeTime(this.#alarm);
    add64(this.#alarm, delay);
    this.#node.time.setTimer(this.#fd, this.#alarm);
  }
}
