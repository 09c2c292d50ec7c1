import { readFileSync } from 'node:fs';
import { closeFd, SystemError } from '@pipeloom/sys-native';

/** Descriptors that are left for the traffic of the clients that are there, when no more may be kept. */
const RESERVE = 96;

/** The limit is read again before a refusal, so one that has been raised since counts. */
let ceiling = 0;

/** Passes on a new descriptor that is to be kept, or closes it and throws when few are left. */
export function keep(fd: number): number {
  // The kernel hands out the lowest free number, so a high one means that all below it are in use.
  if (fd >= ceiling) ceiling = readLimit() - RESERVE;
  if (fd < ceiling) return fd;
  closeFd(fd);
  throw new SystemError(
    'EMFILE',
    `the daemon is out of file descriptors (its limit is ${ceiling + RESERVE})`,
  );
}

function readLimit(): number {
  try {
    return Number(
      /^Max open files\s+(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity,
    );
  } catch {
    // There is no descriptor to read it with, or no /proc.
    return ceiling === 0 ? Infinity : ceiling + RESERVE;
  }
}
