import { logger } from '@pipeloom/context';
import { TransportCommand } from '@pipeloom/graph';
import type { NodeActivation } from '../memory/activation.js';
import { chooseQuantum, type LatencyWish } from './choose-quantum.js';
import { chooseRate } from './choose-rate.js';
import { clamp, MAX_RATE, MIN_RATE, type Settings } from './settings.js';

const log = logger('pw.context');

/** What a node asks of its driver's clock. */
export interface ClockWishes extends LatencyWish {
  /** These three are 0 where it has no wish. */
  readonly rate: number;
  readonly forcedRate: number;
  readonly forcedQuantum: number;
  readonly locksRate: boolean;
  readonly locksQuantum: boolean;
  /** How much it wants to drive on request, and to request. 0 is not at all. */
  readonly lazy: number;
  readonly requests: number;
}

/** A node of the group. */
interface Member {
  readonly label: string;
  readonly pace: Pace;
  readonly traits: ClockWishes;
  readonly holdsLocks: boolean;
  readonly encodedInputs: Iterable<{ readonly encodedRate: number }>;
  readonly runner: { readonly isNeeded: boolean; readonly isStopped: boolean };
}

let lastStamp = 0;

/** The order of a node's wishes for the clock, and for a driver the rate and quantum of its group. */
export class Pace {
  readonly #activation: NodeActivation;
  readonly #settings: Settings;
  #rate: number;
  #quantum: number;
  #wasRateForced = false;
  #wasQuantumForced = false;
  /** Of two nodes that force a value, the one that did so later wins. */
  #stamp = 0;
  #transportCommand: number = TransportCommand.None;

  constructor(activation: NodeActivation, settings: Settings) {
    const { clock } = settings;
    this.#activation = activation;
    this.#settings = settings;
    this.#rate = clock.forceRate || clock.rate;
    this.#quantum = clock.forceQuantum || clock.quantum;
    activation.setPace(this.#rate, this.#quantum, false);
  }

  noteWishes(before: ClockWishes, now: ClockWishes): void {
    if (now.forcedRate !== before.forcedRate || now.forcedQuantum !== before.forcedQuantum)
      this.#stamp = ++lastStamp;
  }

  requestTransport(rolling: boolean): void {
    this.#transportCommand = rolling ? TransportCommand.Start : TransportCommand.Stop;
  }

  /** For the driver of a group that is to run, whose pace this is. Returns true if the rate has changed. */
  adjust(driver: Member, members: readonly Member[]): boolean {
    const { runner, traits, label } = driver;
    const activation = this.#activation;
    const rate = this.#chooseRate(driver, members);
    const quantum = this.#chooseQuantum(members, rate);
    const rateChanged = rate !== this.#rate;
    if (rateChanged || quantum !== this.#quantum) log.info(`${label} runs ${quantum} frames at ${rate} Hz`);
    [this.#rate, this.#quantum] = [rate, quantum];
    // Written each time, since any follower could have overwritten it.
    activation.setPace(rate, quantum, !runner.isStopped && !rateChanged);
    activation.setLazy(
      traits.lazy > 0 && members.some((node) => node !== driver && node.traits.requests > 0),
    );
    for (const { pace } of members) {
      if (pace.#transportCommand !== TransportCommand.None)
        activation.commandTransport(pace.#transportCommand);
      pace.#transportCommand = TransportCommand.None;
    }
    return rateChanged;
  }

  #chooseRate(driver: Member, members: readonly Member[]): number {
    const { clock } = this.#settings;
    // Compressed audio cannot be resampled, so its rate goes before every wish and setting.
    const [encoded] = driver.encodedInputs;
    const forced = encoded?.encodedRate ?? (clock.forceRate || Pace.#latest(members, 'forcedRate'));
    const released = this.#wasRateForced;
    this.#wasRateForced = forced > 0;
    if (forced > 0) return clamp(forced, MIN_RATE, MAX_RATE);
    // A change would interrupt those that are playing.
    if (!released && (driver.runner.isNeeded || isLocked(members, 'locksRate'))) return this.#rate;
    const wanted = members.reduce((most, { traits }) => Math.max(most, traits.rate), 0);
    return chooseRate(wanted || clock.rate, clock.allowedRates, clock.rate);
  }

  #chooseQuantum(members: readonly Member[], rate: number): number {
    const { clock, quantumFloor, quantumLimit } = this.#settings;
    const forced = clock.forceQuantum || Pace.#latest(members, 'forcedQuantum');
    const released = this.#wasQuantumForced;
    this.#wasQuantumForced = forced > 0;
    if (forced > 0) return clamp(forced, quantumFloor, quantumLimit);
    if (!released && isLocked(members, 'locksQuantum')) return this.#quantum;
    const wishes = members.map(({ traits }) => traits);
    return chooseQuantum(wishes, rate, this.#settings);
  }

  static #latest(members: readonly Member[], key: 'forcedRate' | 'forcedQuantum'): number {
    const forcing = members.filter(({ traits }) => traits[key] > 0);
    return forcing.sort((a, b) => b.pace.#stamp - a.pace.#stamp)[0]?.traits[key] ?? 0;
  }
}

function isLocked(members: readonly Member[], key: 'locksRate' | 'locksQuantum'): boolean {
  return members.some(({ traits, holdsLocks }) => traits[key] && holdsLocks);
}
