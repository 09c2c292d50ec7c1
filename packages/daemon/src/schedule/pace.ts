import { logger } from '@pipeloom/context';
import { TransportCommand } from '@pipeloom/graph';
import type { Fraction } from '@pipeloom/spa';
import type { Node } from '../graph/node.js';
import type { Traits } from '../graph/traits.js';
import { chooseRate } from './choose-rate.js';
import { clamp, MAX_RATE, MIN_RATE } from './settings.js';

const log = logger('pw.context');

let lastStamp = 0;

/** A node's wishes for the clock, and for a driver the rate and quantum of its group. */
export class Pace {
  readonly #node: Node;
  #rate: number;
  #quantum: number;
  #wasRateForced = false;
  #wasQuantumForced = false;
  /** Of two nodes that force a value, the one that did so later wins. */
  #stamp = 0;
  #transportCommand: number = TransportCommand.None;

  constructor(node: Node) {
    const { clock } = node.daemon.settings;
    this.#node = node;
    this.#rate = clock.forceRate || clock.rate;
    this.#quantum = clock.forceQuantum || clock.quantum;
    node.activation.setPace(this.#rate, this.#quantum, false);
  }

  /** Call it before the node takes on the new traits. */
  noteWishes({ forcedRate, forcedQuantum }: Traits): void {
    const { traits } = this.#node;
    if (forcedRate !== traits.forcedRate || forcedQuantum !== traits.forcedQuantum) this.#stamp = ++lastStamp;
  }

  requestTransport(rolling: boolean): void {
    this.#transportCommand = rolling ? TransportCommand.Start : TransportCommand.Stop;
  }

  /** For the driver of a group that is to run. Returns true if the rate has changed. */
  adjust(members: readonly Node[]): boolean {
    const { activation, runner, traits, label } = this.#node;
    const rate = this.#chooseRate(members);
    const quantum = this.#chooseQuantum(members, rate);
    const rateChanged = rate !== this.#rate;
    if (rateChanged || quantum !== this.#quantum) log.info(`${label} runs ${quantum} frames at ${rate} Hz`);
    [this.#rate, this.#quantum] = [rate, quantum];
    // Written each time, since any follower could have overwritten it.
    activation.setPace(rate, quantum, runner.phase !== 'stopped' && !rateChanged);
    activation.setLazy(
      traits.lazy > 0 && members.some((node) => node !== this.#node && node.traits.requests > 0),
    );
    for (const { pace } of members) {
      if (pace.#transportCommand !== TransportCommand.None)
        activation.commandTransport(pace.#transportCommand);
      pace.#transportCommand = TransportCommand.None;
    }
    return rateChanged;
  }

  #chooseRate(members: readonly Node[]): number {
    const { clock } = this.#node.daemon.settings;
    const forced = clock.forceRate || Pace.#latest(members, 'forcedRate');
    const released = this.#wasRateForced;
    this.#wasRateForced = forced > 0;
    if (forced > 0) return clamp(forced, MIN_RATE, MAX_RATE);
    // A change would interrupt those that are playing.
    if (!released && (this.#node.runner.isNeeded || isLocked(members, 'locksRate'))) return this.#rate;
    const wanted = members.reduce((most, { traits }) => Math.max(most, traits.rate), 0);
    return chooseRate(wanted || clock.rate, clock.allowedRates, clock.rate);
  }

  #chooseQuantum(members: readonly Node[], rate: number): number {
    const { clock, quantumFloor, quantumLimit, powerOfTwo } = this.#node.daemon.settings;
    const forced = clock.forceQuantum || Pace.#latest(members, 'forcedQuantum');
    const released = this.#wasQuantumForced;
    this.#wasQuantumForced = forced > 0;
    if (forced > 0) return clamp(forced, quantumFloor, quantumLimit);
    if (!released && isLocked(members, 'locksQuantum')) return this.#quantum;

    const frames = (time: Fraction | undefined): number =>
      time ? Math.floor((time.num * rate) / time.denom) : Infinity;
    const least = (key: 'latency' | 'maxLatency'): number =>
      members.reduce((shortest, { traits }) => Math.min(shortest, frames(traits[key])), Infinity);
    // The settings count frames at the usual rate.
    const setting = (quantum: number): number => frames({ num: quantum, denom: clock.rate });
    const asked = least('latency');
    const most = Math.min(setting(clock.maxQuantum), least('maxLatency'));
    const chosen = clamp(
      asked === Infinity ? setting(clock.quantum) : asked,
      setting(clock.minQuantum),
      most,
    );
    const quantum = clamp(chosen, quantumFloor, quantumLimit);
    return powerOfTwo ? 2 ** Math.floor(Math.log2(quantum)) : quantum;
  }

  static #latest(members: readonly Node[], key: 'forcedRate' | 'forcedQuantum'): number {
    const forcing = members.filter(({ traits }) => traits[key] > 0);
    return forcing.sort((a, b) => b.pace.#stamp - a.pace.#stamp)[0]?.traits[key] ?? 0;
  }
}

/** A node first gets its wish, and locks from the next pass on. */
function isLocked(members: readonly Node[], key: 'locksRate' | 'locksQuantum'): boolean {
  return members.some(
    ({ traits, wiring, runner }) => traits[key] && !wiring.isNewcomer && runner.phase !== 'stopped',
  );
}
