import { constants } from 'node:os';
import { addon } from './addon.js';
import { checked } from './errors.js';

/** Puts the calling thread in SCHED_FIFO at 1 to 99, or with 0 back in the normal class. */
export function setRealtimePriority(priority: number): void {
  checked(addon.setRealtime(priority), `set real-time priority ${priority}`);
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
