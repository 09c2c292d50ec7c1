import type { Address } from '@pipeloom/sys-native';
import { ActivationRecord } from '../layout/structs.js';
import { clamp, difference64, storeFixedAsFloat } from '../layout/words.js';

/** Keeps a driver's three running averages of the share of each cycle that the graph took. */
export class LoadMeter {
  // In 65536ths.
  #fast = 0;
  #medium = 0;
  #slow = 0;

  update(record: Address): void {
    const start = record + ActivationRecord.signalTime;
    const period = difference64(start, record + ActivationRecord.prevSignalTime);
    if (period <= 0) return;
    const busy = clamp(difference64(record + ActivationRecord.finishTime, start), 0, period);
    // Scaled to 14 bits and divided without remainder, so that all values stay small integers.
    const shift = Math.max(0, 18 - Math.clz32(period));
    const scaled = (busy >> shift) << 16;
    const whole = period >> shift;
    const load = (scaled - (scaled % whole)) / whole;

    this.#fast += (load - this.#fast) >> 1;
    this.#medium += (load - this.#medium) >> 3;
    this.#slow += (load - this.#slow) >> 5;
    storeFixedAsFloat(record + ActivationRecord.cpuLoad, this.#fast);
    storeFixedAsFloat(record + ActivationRecord.cpuLoad + 4, this.#medium);
    storeFixedAsFloat(record + ActivationRecord.cpuLoad + 8, this.#slow);
  }
}
