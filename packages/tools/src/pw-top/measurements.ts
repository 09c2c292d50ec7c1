// The latest timing of each node, from the daemon's Profiler object.
import { type Fraction, get, ObjectType, type Pod, ProfilerKey } from '@pipeloom/spa';

/** A step of a node in its last cycle: nanoseconds, or that it has not ended, or that it has not begun. */
export type Span = number | 'unfinished' | 'none';

export interface Measurement {
  readonly driverId: number;
  /** The driver's quantum, or the latency that a follower asks for. */
  readonly latency: Fraction;
  readonly cycleSeconds: number;
  /** From the signal until the node woke. */
  readonly waiting: Span;
  /** From then until it finished. */
  readonly busy: Span;
  /** The cycles in which the node was late. */
  readonly errors: number;
  /** 0 is stopped, 1 starting and 2 running. */
  readonly transport: number;
}

const NO_FRACTION = { num: 0, denom: 0 };

function span(start: number, end: number, previousCycle: number): Span {
  if (end >= start) return end - start;
  return start > previousCycle ? 'unfinished' : 'none';
}

/** The measurements in a `profile` event by node id. Of several cycles, the last one counts. */
export function readProfile(profile: Pod | null): Map<number, Measurement> {
  const measurements = new Map<number, Measurement>();
  for (const cycle of get.struct(profile) ?? []) {
    if (cycle.type !== 'Object' || cycle.objectType !== ObjectType.Profiler) continue;
    const [, , , , graphErrors] = get.struct(cycle, ProfilerKey.info) ?? [];
    const [, , , , clockRate, , duration, , , , transport] = get.struct(cycle, ProfilerKey.clock) ?? [];
    const rate = get.fraction(clockRate) ?? NO_FRACTION;
    const quantum = { num: (get.number(duration) ?? 0) * rate.num, denom: rate.denom };
    const driverId = get.int(get.struct(cycle, ProfilerKey.driverBlock)?.[0]);
    if (driverId === undefined) continue;

    for (const { key, value } of cycle.properties) {
      if (key !== ProfilerKey.driverBlock && key !== ProfilerKey.followerBlock) continue;
      const block = get.struct(value) ?? [];
      const [id = 0, , previous = 0, signal = 0, awake = 0, finish = 0] = block.map((field) =>
        get.number(field),
      );
      measurements.set(id, {
        driverId,
        latency: id === driverId ? quantum : (get.fraction(block[7]) ?? NO_FRACTION),
        cycleSeconds: rate.denom > 0 ? quantum.num / rate.denom : 0,
        waiting: span(signal, awake, previous),
        busy: span(awake, finish, previous),
        errors: get.int(block[8]) ?? get.int(graphErrors) ?? 0,
        transport: get.int(transport) ?? 0,
      });
    }
  }
  return measurements;
}
