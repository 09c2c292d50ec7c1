import { hostname, userInfo } from 'node:os';
import { basename } from 'node:path';
import { PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { dictOf, type Dict, type DictInit } from '@pipeloom/spa';
import { setNonBlocking } from '@pipeloom/sys-native';
import { Core } from './core.js';
import { openSocket, socketPaths } from './remote.js';

export interface ConnectOptions {
  /** A socket name, a path, an `@abstract` name or a JSON array of those. It wins over PIPEWIRE_REMOTE. */
  readonly remote?: string | undefined;
  /** A connected socket to use instead, such as one from a portal. The connection takes it over. */
  readonly fd?: number | undefined;
  /** Tries the daemon's socket for managers first. It stands for `remote.intention = manager`. */
  readonly manager?: boolean | undefined;
  /** The client's properties, on top of the usual `application.*` ones. */
  readonly props?: DictInit | undefined;
}

/** Connects to a daemon, and resolves once it has answered. Rejects with ECONNREFUSED if there is none. */
export async function connect({ remote, fd, manager, props }: ConnectOptions = {}): Promise<Core> {
  const clientProps = dictOf(processProps(), manager ? { 'remote.intention': 'manager' } : {}, props);
  if (fd !== undefined) setNonBlocking(fd);
  const core = new Core(fd ?? openSocket(socketPaths(remote, clientProps, process.env)), clientProps);
  await core.sync();
  return core;
}

function processProps(): Dict {
  const program = basename(process.argv[1] ?? process.argv0).replace(/\.[cm]?js$/, '');
  return dictOf({
    'application.name': program,
    'application.process.binary': program,
    'application.language': process.env.LANG,
    'application.process.id': process.pid,
    'application.process.user': userName(),
    'application.process.host': hostname(),
    'application.process.session-id': process.env.XDG_SESSION_ID,
    'window.x11.display': process.env.DISPLAY,
    'core.version': PIPEWIRE_VERSION,
    'core.name': `pipewire-${userName() ?? 'user'}-${process.pid}`,
    'pipeloom.shared-wakeup': true,
  });
}

function userName(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return process.env.USER;
  }
}
