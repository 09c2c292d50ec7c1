// What /proc says about processes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

function sumOverThreads(pids: readonly number[], file: string, read: (text: string) => number): number {
  const threads = pids.flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((thread) => `/proc/${pid}/task/${thread}/${file}`),
  );
  return threads.reduce((sum, path) => sum + (existsSync(path) ? read(readFileSync(path, 'latin1')) : 0), 0);
}

export function cpuSeconds(pids: readonly number[]): number {
  return sumOverThreads(pids, 'schedstat', (text) => Number(text.split(' ')[0]) / 1e9);
}

/** How often any thread has been given a processor. */
export function wakeups(pids: readonly number[]): number {
  return sumOverThreads(pids, 'schedstat', (text) => Number(text.split(' ')[2]));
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
