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
import type { CardSetup } from './messages.js';

const RECHECK = 500_000;
const RETRY = 20_000_000;
const MAX_WAIT = 2_000_000_000;
/** A capture buffer is read with this much to spare, since the position is not exact. */
const CAPTURE_MARGIN = 32;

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
  #quantum = 0;
  #graphRate = 0;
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
    this.#quantum = 0;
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
    this.#retune(card.setup);
    const frames = this.#frames;
    const spare = Math.max(0, Math.min(headroom + (captures ? CAPTURE_MARGIN : 0), buffer - 2 * frames));
    let level = card.level();
    if (level < 0) level = card.restart(frames + spare + startDelay);
    if (level < 0) return this.#wakeIn(RETRY);

    // Above zero, it is too early.
    const error = captures ? frames + spare - level : level - frames - spare;
    const tolerance = Math.max(frames, spare) >> 1;
    if (error > (captures ? spare : tolerance)) {
      this.#wakeIn(this.#timeOf(error));
      copy64(this.#due, this.#alarm);
      return;
    }
    this.#node.time.storeTime(this.#now);
    const isLate = -error > tolerance;
    const isSteered = !isLate && !this.#byInterrupt;
    if (!isSteered || difference64(this.#now, this.#due) > this.#period) copy64(this.#due, this.#now);
    const adjust = isSteered ? this.#matcher.update(error - card.lead(), frames) : 0;
    // Shifts keep the product within the small integers. The loop makes up for their few percent.
    const bent = this.#period + (((this.#period >> 15) * (adjust >> 9)) >> 6);

    driver.advanceClock();
    const { clock } = driver;
    copy64(clock + Clock.nsec, this.#due);
    add64(this.#due, isLate ? Math.max(this.#period - this.#timeOf(-error), this.#period >> 2) : bent);
    copy64(clock + Clock.nextNsec, this.#due);
    store64(clock + Clock.delay, captures ? level : 0 - level);
    if (this.#byInterrupt && !isLate) this.#wakeIn(this.#timeOf(frames + (frames >> 1)));
    else this.#node.time.setTimer(this.#fd, this.#due);
    driver.beginCycle();
  }

  /** Follows the quantum and the rate that the next cycle is to have. */
  #retune({ rate, period, buffer, interruptFd }: CardSetup): void {
    const { driver, maxFrames } = this.#node;
    const quantum = clamp(load(driver.clock + Clock.targetDuration), 1, maxFrames);
    const graphRate = clamp(load(driver.clock + Clock.targetRateDenom), 1000, 1 << 24);
    if (quantum === this.#quantum && graphRate === this.#graphRate) return;
    this.#quantum = quantum;
    this.#graphRate = graphRate;
    this.#frames = Math.min(Math.ceil((quantum * rate) / graphRate), buffer >> 1) | 0;
    this.#period = clamp(Math.round((quantum * 1e9) / graphRate), RECHECK >> 4, MAX_WAIT) | 0;
    this.#byInterrupt = interruptFd !== undefined && this.#frames === period;
    this.#matcher.relock();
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
