import type { Timeval } from '@pipeloom/pulse-protocol';

export function timeOfDay(): Timeval {
  const micros = Math.floor((performance.timeOrigin + performance.now()) * 1000);
  const wall = Date.now() * 1000;
  // The fine clock does not follow changes of the date, and a client compares this with its own.
  const now = Math.abs(micros - wall) < 2000 ? micros : wall;
  return { seconds: Math.floor(now / 1e6), micros: now % 1e6 };
}

/** `time` is in nanoseconds of the monotonic clock. */
export function microsSince(time: bigint): number {
  return Number(process.hrtime.bigint() - time) / 1000;
}
