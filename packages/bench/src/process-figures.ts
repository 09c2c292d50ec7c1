// What /proc says about processes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** One column of each thread's scheduler statistics, by the thread's folder. */
function schedstat(pids: readonly number[], column: number): Map<string, number> {
  const paths = pids.flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((thread) => `/proc/${pid}/task/${thread}/schedstat`),
  );
  return new Map(
    paths.filter(existsSync).map((path) => [path, Number(readFileSync(path, 'latin1').split(' ')[column])]),
  );
}

export function cpuSeconds(pids: readonly number[]): number {
  return [...schedstat(pids, 0).values()].reduce((sum, nanoseconds) => sum + nanoseconds / 1e9, 0);
}

/** How often each thread has been given a processor. */
export function wakeupsByThread(pids: readonly number[]): Map<string, number> {
  return schedstat(pids, 2);
}

/** Counted by thread, since one that has ended takes its count out of a total. */
export function wakeupsSince(before: ReadonlyMap<string, number>, pids: readonly number[]): number {
  return [...wakeupsByThread(pids)].reduce((sum, [path, count]) => sum + count - (before.get(path) ?? 0), 0);
}

export function pssMegabytes(pids: readonly number[]): number {
  return pids.reduce(
    (sum, pid) =>
      sum + Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'latin1'))?.[1]) / 1024,
    0,
  );
}

/** Those of shared memory. The others belong to heaps, whose size shows in `pssMegabytes`. */
export function mappings(pid: number): number {
  return readFileSync(`/proc/${pid}/maps`, 'latin1').match(/^\S+ ...s /gm)?.length ?? 0;
}

export function descriptors(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).length;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
