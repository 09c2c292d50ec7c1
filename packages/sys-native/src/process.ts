import { constants } from 'node:os';
import { addon } from './addon.js';
import { checked } from './errors.js';

/** Puts the calling thread in SCHED_FIFO at 1 to 99, or with 0 back in the normal class. */
export function setRealtimePriority(priority: number): void {
  checked(addon.setRealtime(priority), `set real-time priority ${priority}`);
}

/** Lifts the soft RLIMIT_RTPRIO to the hard one, and returns the highest priority that it then allows. */
export function raiseRealtimeLimit(): number {
  return checked(addon.raiseRealtimeLimit(), 'raise RLIMIT_RTPRIO');
}

/** Keeps the calling thread on these processors, from 0 to 1023. */
export function setThreadAffinity(cpus: readonly number[]): void {
  checked(addon.setAffinity(Int32Array.from(cpus)), `run on CPU ${cpus.join(', ')}`);
}

/** Bounds the load, in 1024ths, by which the kernel picks a core and a frequency for the calling thread. */
export function setUtilisationClamp(least: number, most: number): void {
  checked(addon.setUtilisationClamp(least, most), `clamp utilisation to ${least}..${most}`);
}

/** Has the calling thread take denormal floats for zero. Many processors are slow with them. */
export function flushDenormalsToZero(): void {
  checked(addon.flushDenormals(), 'flush denormals to zero');
}

/** Names the calling thread for `top` and debuggers. The kernel keeps 15 bytes. */
export function setThreadName(name: string): void {
  checked(addon.setThreadName(name), 'name the thread');
}

/** Has the kernel send this process a signal when its parent ends. */
export function setParentDeathSignal(signal: NodeJS.Signals): void {
  checked(addon.setParentDeathSignal(constants.signals[signal]), 'follow the parent process');
}

export function findUserId(name: string): number | undefined {
  const id = addon.findUser(name);
  return id < 0 ? undefined : id;
}

export function findGroupId(name: string): number | undefined {
  const id = addon.findGroup(name);
  return id < 0 ? undefined : id;
}
