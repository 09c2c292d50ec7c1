import { type Address, closeFd, createTimer, setTimer, storeTime } from '@pipeloom/sys-native';

/** Where the render half gets its time. Times are 64-bit counts of nanoseconds. Offline, the caller moves it. */
export interface TimeSource {
  readonly storeTime: (time: Address) => void;
  /** A descriptor that has an edge each time that it fires. */
  readonly createTimer: () => number;
  /** Address 0 stops it. */
  readonly setTimer: (fd: number, time: Address) => void;
  readonly closeTimer: (fd: number) => void;
}

export const MONOTONIC_TIME: TimeSource = { storeTime, createTimer, setTimer, closeTimer: closeFd };
