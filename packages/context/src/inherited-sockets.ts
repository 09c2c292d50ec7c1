// The listening sockets that systemd has made for this process, or that the supervisor has passed on to it.
import { fstatSync, readFileSync } from 'node:fs';
import { closeFd, duplicateFd, setNonBlocking } from '@pipeloom/sys-native';
import { logger } from './log/logger.js';

/** Where systemd's descriptors start. */
const FIRST_FD = 3;

let sockets: Map<string, number> | undefined;

/** The descriptors that nothing has taken, by their paths. */
export function inheritedSockets(): ReadonlyMap<string, number> {
  return (sockets ??= findSockets());
}

/** A non-blocking descriptor, which is the caller's. */
export function takeInheritedSocket(path: string): number | undefined {
  const fd = inheritedSockets().get(path);
  if (fd === undefined) return undefined;
  // The copy is closed on exec, which the original need not be.
  const copy = duplicateFd(fd);
  closeFd(fd);
  sockets?.delete(path);
  setNonBlocking(copy);
  return copy;
}

function findSockets(): Map<string, number> {
  const { LISTEN_PID, LISTEN_FDS, PIPELOOM_LISTEN_FDS } = process.env;
  // It does not name its process, so the programs that this one starts must not see it.
  delete process.env.PIPELOOM_LISTEN_FDS;
  const count = LISTEN_PID === String(process.pid) ? Number(LISTEN_FDS) : 0;
  const fds =
    PIPELOOM_LISTEN_FDS?.split(',').map(Number) ??
    Array.from({ length: count }, (_, index) => FIRST_FD + index);
  // The last two columns are the inode and the path.
  const table = fds.length > 0 ? readFileSync('/proc/net/unix', 'utf8') : '';
  return new Map(
    fds.flatMap((fd) => {
      const path = new RegExp(`^(?:\\S+ +){6}${fstatSync(fd).ino} (.+)$`, 'm').exec(table)?.[1];
      if (path === undefined)
        logger('pw.service').warn(
          `descriptor ${fd} from systemd is no Unix socket with a name, and is not served`,
        );
      return path === undefined ? [] : [[path, fd] as const];
    }),
  );
}
