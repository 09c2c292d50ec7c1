// Where servers listen, and how one takes a path without ever taking it from another.
import { closeSync, fstatSync, lstatSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { closeFd, codeOf, connectUnix, listenUnix, SystemError, tryLock } from '@pipeloom/sys-native';
import { type Environment, variable } from './config/locate.js';
import { takeInheritedSocket } from './inherited-sockets.js';

/** The kernel's limit, without the final zero. */
export const MAX_SOCKET_PATH = 107;

export interface ClaimedSocket {
  /** Listening and non-blocking. */
  readonly fd: number;
  readonly path: string;
  /** Closes the descriptor, and removes the socket and its lock. */
  close: () => void;
}

/** The folder of the native sockets, if the environment names one. */
export function runtimeDir(env: Environment = process.env): string | undefined {
  return variable(env, 'PIPEWIRE_RUNTIME_DIR') ?? variable(env, 'XDG_RUNTIME_DIR');
}

/** The path of a native socket such as `pipewire-0`. A full path or an abstract `@name` stays as it is. */
export function serverSocketPath(name: string, env: Environment = process.env): string {
  return socketPath(runtimeDir(env), name);
}

/** The same for a Pulse socket such as `native`. */
export function pulseSocketPath(name: string, env: Environment = process.env): string {
  const general = variable(env, 'XDG_RUNTIME_DIR');
  return socketPath(variable(env, 'PULSE_RUNTIME_PATH') ?? (general && join(general, 'pulse')), name);
}

function socketPath(folder: string | undefined, name: string): string {
  if (/^[/@]/.test(name)) return name;
  if (folder === undefined) {
    throw new SystemError('ENOENT', `there is no folder for the socket ${name}: set XDG_RUNTIME_DIR`);
  }
  return resolve(folder, name);
}

/** Whether a live server listens on a path. */
export function isSocketLive(path: string): boolean {
  try {
    closeFd(connectUnix(path));
    return true;
  } catch (error) {
    // A full queue means a server that is busy or stopped. A socket that we may not use is not ours to judge.
    return ['EAGAIN', 'EACCES'].includes(codeOf(error) ?? '');
  }
}

/**
 * Listens on a path, over whatever socket a dead server left there, or takes over the socket that systemd made
 * for it. Throws EADDRINUSE if another server has it. The lock file is the one that PipeWire uses.
 */
export function claimSocket(path: string, backlog?: number): ClaimedSocket {
  if (Buffer.byteLength(path) > MAX_SOCKET_PATH) {
    throw new SystemError(
      'ENAMETOOLONG',
      `${path} is too long for a socket, which may have ${MAX_SOCKET_PATH} bytes`,
    );
  }
  const fileless =
    takeInheritedSocket(path) ?? (path.startsWith('@') ? listenUnix(path, backlog) : undefined);
  if (fileless !== undefined) return claimed(fileless, path, () => undefined);

  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const unlock = lock(path);
  try {
    const found = lstatSync(path, { throwIfNoEntry: false });
    if (found && isSocketLive(path)) throw inUse(path);
    if (found && !found.isSocket())
      throw new SystemError('EEXIST', `${path} is in the way, and is no socket`);
    rmSync(path, { force: true });
    return claimed(listenUnix(path, backlog), path, () => {
      rmSync(path, { force: true });
      unlock();
    });
  } catch (error) {
    unlock();
    throw error;
  }
}

/** Removes what a server that was killed left behind. A live server's socket stays. */
export function removeStaleSocket(path: string): void {
  if (path.startsWith('@') || !lstatSync(path, { throwIfNoEntry: false })?.isSocket()) return;
  try {
    claimSocket(path).close();
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
  }
}

function claimed(fd: number, path: string, release: () => void): ClaimedSocket {
  let open = true;
  const close = (): void => {
    if (!open) return;
    open = false;
    closeFd(fd);
    release();
  };
  return { fd, path, close };
}

function inUse(path: string): SystemError {
  return new SystemError('EADDRINUSE', `another server is running on ${path}`);
}

function lock(socket: string): () => void {
  const path = `${socket}.lock`;
  for (;;) {
    const fd = openSync(path, 'a', 0o660);
    const locked = tryLock(fd);
    // A server that was just ending may have removed the file between the two calls.
    if (locked && lstatSync(path, { throwIfNoEntry: false })?.ino === fstatSync(fd).ino) {
      return () => {
        rmSync(path, { force: true });
        closeSync(fd);
      };
    }
    closeSync(fd);
    if (!locked) throw inUse(socket);
  }
}
