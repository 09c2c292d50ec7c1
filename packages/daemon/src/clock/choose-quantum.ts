import type { Fraction } from '@pipeloom/spa';
import { clamp, type Settings } from './settings.js';

/** Seconds for one cycle. */
export interface LatencyWish {
  readonly latency: Fraction | undefined;
  readonly maxLatency: Fraction | undefined;
}

/** The frames at `rate` that suit the most demanding of `wishes`, within the settings' bounds. */
export function chooseQuantum(wishes: readonly LatencyWish[], rate: number, settings: Settings): number {
  const { clock, quantumFloor, quantumLimit, powerOfTwo } = settings;
  const frames = (time: Fraction | undefined): number =>
    time ? Math.floor((time.num * rate) / time.denom) : Infinity;
  const least = (key: keyof LatencyWish): number =>
    wishes.reduce((shortest, wish) => Math.min(shortest, frames(wish[key])), Infinity);
  // The settings count frames at the usual rate.
  const setting = (quantum: number): number => frames({ num: quantum, denom: clock.rate });
  const asked = least('latency');
  const most = Math.min(setting(clock.maxQuantum), least('maxLatency'));
  const chosen = clamp(asked === Infinity ? setting(clock.quantum) : asked, setting(clock.minQuantum), most);
  const quantum = clamp(chosen, quantumFloor, quantumLimit);
  return powerOfTwo ? 2 ** Math.floor(Math.log2(quantum)) : quantum;
}
