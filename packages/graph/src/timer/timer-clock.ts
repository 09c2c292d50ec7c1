import type { Fraction } from '@pipeloom/spa';
import { type Address, arena, Poll } from '@pipeloom/sys-native';
import { Clock, ClockFlag } from '../layout/structs.js';
import { add64, clamp, copy64, difference64, load, store, store64 } from '../layout/words.js';
import type { Driver } from '../render/driver.js';
import type { ProcessorHost, RunState } from '../render/processor.js';
import type { TimeSource } from '../render/time-source.js';

// All times are in nanoseconds.
const MILLISECOND = 1_000_000;
const SECOND = 1000 * MILLISECOND;
/** Bounds on a cycle, since other programs can write the quantum. The lower keeps the thread from spinning. */
const MIN_PERIOD = 20_000;
const MAX_PERIOD = 2000 * MILLISECOND;
/** How often a late follower is looked at. */
const RECHECK = MILLISECOND / 2;
/** Time lost beyond this, as in a system suspend, is not made up. */
const MAX_LAG = 250 * MILLISECOND;

export interface TimerOptions {
  /** Each cycle starts as soon as the last is done. */
  readonly freewheel: boolean;
  /** The whole seconds after which a freewheeling cycle that is not done is given up. */
  readonly freewheelWait: number;
  /** How long followers may hold up the clock, at most a second. */
  readonly patienceMs: number;
  /** For video: a cycle lasts `denom / num` seconds, whatever the quantum. */
  readonly frameRate?: Fraction;
}

/**
 * Starts a driver's cycles from the monotonic clock.
 *
 * No hardware is waiting, so a follower that is a little late is waited for and loses no samples. The clock
 * then makes up the time by running a third faster. Patience is a budget that refills slowly, so a follower
 * that is always late cannot slow the others down.
 */
export class TimerClock {
  readonly #host: ProcessorHost;
  readonly #driver: Driver;
  readonly #time: TimeSource;
  readonly #fd: number;
  readonly #freewheel: boolean;
  readonly #freewheelWait: number;
  readonly #maxPatience: number;
  readonly #frameRate: TimerOptions['frameRate'];
  // Three 64-bit times: the present, when the next cycle should begin, and what the timer is set to.
  readonly #now: Address;
  readonly #due: Address;
  readonly #alarm: Address;
  #running = false;
  #patience = 0;
  /** What is left of `freewheelWait` in this cycle. */
  #secondsLeft = 0;

  // A cycle lasts `period + fraction / rate`. `excess` carries the fractions over, so the clock never drifts.
  #quantum = 0;
  #rate = 0;
  #period = 0;
  #fraction = 0;
  #excess = 0;

  /** It uses the first 24 bytes of the host's scratch memory. */
  constructor(host: ProcessorHost, options: TimerOptions) {
    this.#host = host;
    this.#driver = host.driver;
    this.#time = host.time;
    this.#fd = host.time.createTimer();
    this.#freewheel = options.freewheel;
    this.#freewheelWait = options.freewheelWait | 0;
    this.#frameRate = options.frameRate;
    this.#maxPatience = (clamp(options.patienceMs, 0, 1000) * MILLISECOND) | 0;
    this.#now = host.scratch;
    this.#due = host.scratch + 8;
    this.#alarm = host.scratch + 16;
    host.loop.add(this.#fd, Poll.In | Poll.Edge, () => this.#tick());
    if (!this.#freewheel) return;
    this.#driver.onComplete = () => {
      this.#secondsLeft = 0;
      this.#wakeIn(0);
    };
  }

  setState(state: RunState): void {
    this.#running = state === 'driving';
    if (this.#running) {
      const clock = this.#driver.clock;
      arena.f64[(clock + Clock.rateDiff) >> 3] = 1;
      store64(clock + Clock.delay, 0);
      if (this.#freewheel) store(clock + Clock.flags, load(clock + Clock.flags) | ClockFlag.Freewheel);
      this.#patience = this.#maxPatience;
      this.#secondsLeft = 0;
      this.#time.storeTime(this.#due);
    }
    this.#time.setTimer(this.#fd, this.#running ? this.#due : 0);
  }

  close(): void {
    this.#host.loop.remove(this.#fd);
    this.#time.closeTimer(this.#fd);
  }

  #tick(): void {
    if (!this.#running) return;
    const driver = this.#driver;
    const busy = driver.isBusy();
    if (busy && this.#secondsLeft > 1) {
      this.#secondsLeft--;
      this.#wakeIn(SECOND);
      return;
    }
    if (busy && this.#patience > 0) {
      this.#patience -= RECHECK;
      this.#wakeIn(RECHECK);
      return;
    }
    driver.endCycle();
    driver.advanceClock(this.#frameRate);
    const { quantum, rate } = driver;
    if (quantum !== this.#quantum || rate !== this.#rate) this.#retune(quantum, rate);

    this.#time.storeTime(this.#now);
    if (this.#freewheel || difference64(this.#now, this.#due) > MAX_LAG) copy64(this.#due, this.#now);
    copy64(driver.clock + Clock.nsec, this.#due);
    this.#stepDue();
    copy64(driver.clock + Clock.nextNsec, this.#due);

    const quarter = this.#period >> 2;
    this.#patience = Math.min(this.#maxPatience, this.#patience + (quarter >> 1));
    this.#secondsLeft = this.#freewheel ? this.#freewheelWait : 0;
    if (this.#freewheel) this.#wakeIn(SECOND);
    else if (difference64(this.#due, this.#now) < 3 * quarter) this.#wakeIn(3 * quarter);
    else this.#time.setTimer(this.#fd, this.#due);
    driver.beginCycle();
  }

  #wakeIn(delay: number): void {
    this.#time.storeTime(this.#alarm);
    add64(this.#alarm, delay);
    this.#time.setTimer(this.#fd, this.#alarm);
  }

  #retune(quantum: number, rate: number): void {
    this.#quantum = quantum;
    this.#rate = rate;
    const scaled = this.#quantum * 1e9;
    this.#period = clamp(Math.floor(scaled / this.#rate), MIN_PERIOD, MAX_PERIOD) | 0;
    this.#fraction = (scaled % this.#rate) | 0;
    this.#excess = 0;
  }

  #stepDue(): void {
    this.#excess += this.#fraction;
    const carry = this.#excess >= this.#rate ? 1 : 0;
    this.#excess -= carry * this.#rate;
    add64(this.#due, this.#period + carry);
  }
}
