// Non-blocking Unix stream sockets that can pass descriptors. A path that starts with @ is abstract.
import { constants } from 'node:os';
import { addon } from './addon.js';
import { checked, SystemError } from './errors.js';

/** What `send` and `receive` return when the socket is not ready. */
export const WOULD_BLOCK = -1;
/** The kernel's limit for one `send`. */
export const MAX_FDS_PER_SEND = 253;

const AGAIN = -constants.errno.EAGAIN;
/** A count, a truncation flag, then the descriptors. */
const received = new Int32Array(2 + MAX_FDS_PER_SEND);

export function listenUnix(path: string, backlog: number = 128): number {
  return checked(addon.listenUnix(path, backlog), `listen on ${path}`);
}

export function connectUnix(path: string): number {
  return checked(addon.connectUnix(path), `connect to ${path}`);
}

/** Each write to the descriptor is one datagram. */
export function connectDatagram(path: string): number {
  return checked(addon.connectDatagram(path), `connect to ${path}`);
}

/** The next connection, or undefined when none waits. */
export function accept(listener: number): number | undefined {
  const fd = addon.accept(listener);
  return fd === AGAIN ? undefined : checked(fd, 'accept a connection');
}

export function socketPair(): [number, number] {
  const fds = new Int32Array(2);
  checked(addon.socketPair(fds), 'create a socket pair');
  return [fds[0] ?? -1, fds[1] ?? -1];
}

/** Sends bytes `start` to `end` and returns how many went. If any did, all of `fds` went with them. */
export function send(
  fd: number,
  bytes: Uint8Array,
  start: number,
  end: number,
  fds?: readonly number[],
): number {
  const sent = addon.send(fd, bytes, start, end, fds?.length ? Int32Array.from(fds) : undefined);
  return sent === AGAIN ? WOULD_BLOCK : checked(sent, 'send');
}

/**
 * Reads into bytes `start` to `end` and returns how many came, 0 at the end of the stream. Descriptors are
 * appended to `fds`, and are the caller's to close even when this throws. Without `fds` they are dropped.
 */
export function receive(fd: number, bytes: Uint8Array, start: number, end: number, fds?: number[]): number {
  const size = addon.receive(fd, bytes, start, end, fds && received);
  if (size === AGAIN) return WOULD_BLOCK;
  checked(size, 'receive');
  if (fds) {
    const [count = 0, truncated] = received;
    if (count > 0) fds.push(...received.subarray(2, 2 + count));
    if (truncated) throw new SystemError('EMFILE', 'descriptors were lost: too many open files');
  }
  return size;
}

export interface PeerCredentials {
  readonly pid: number;
  readonly uid: number;
  readonly gid: number;
  /** The SELinux or AppArmor label, where the kernel has one. */
  readonly label: string | undefined;
}

export function peerCredentials(fd: number): PeerCredentials {
  const ids = new Int32Array(3);
  checked(addon.peerCredentials(fd, ids), 'read peer credentials');
  const [pid = 0, uid = 0, gid = 0] = ids;
  const text = Buffer.alloc(1024);
  const size = addon.peerLabel(fd, text);
  const label = size > 0 ? text.toString('utf8', 0, size).replace(/\0+$/, '') : undefined;
  return { pid, uid: uid >>> 0, gid: gid >>> 0, label };
}
