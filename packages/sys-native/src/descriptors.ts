import { constants } from 'node:os';
import { addon } from './addon.js';
import type { Address } from './arena.js';
import { checked } from './errors.js';

export function closeFd(fd: number): void {
  checked(addon.close(fd), `close descriptor ${fd}`);
}

export function duplicateFd(fd: number): number {
  return checked(addon.duplicate(fd), 'duplicate a descriptor');
}

export function setNonBlocking(fd: number): void {
  checked(addon.setNonBlocking(fd), 'make a descriptor non-blocking');
}

/** Takes an exclusive `flock`, held until the descriptor closes. False when another process has it. */
export function tryLock(fd: number): boolean {
  const result = addon.tryLock(fd);
  return result !== -constants.errno.EAGAIN && checked(result, 'lock a file') === 0;
}

/** The umask decides who may use it. */
export function makeFifo(path: string): void {
  checked(addon.makeFifo(path), `make the FIFO ${path}`);
}

export function createEventfd(): number {
  return checked(addon.createEventfd(), 'create an eventfd');
}

/** A timerfd on the monotonic clock. */
export function createTimer(): number {
  return checked(addon.createTimer(), 'create a timer');
}

// The calls below neither throw nor allocate, so they suit the data thread. They return a negative errno.

export const signalEventfd: (fd: number) => number = addon.signalEventfd;

/** Resets an eventfd or a timer and returns its count. */
export const drainEventfd: (fd: number) => number = addon.drainEventfd;

/** Makes a timer fire at the 64-bit nanosecond time stored at `time`. Address 0 stops it. */
export const setTimer: (fd: number, time: Address) => number = addon.setTimer;

/** Stores the monotonic time in nanoseconds, as 64 bits. It is the clock of `process.hrtime`. */
export const storeTime: (time: Address) => number = addon.storeTime;
