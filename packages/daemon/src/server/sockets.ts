// The `sockets` option of the protocol module.
import { chmodSync, chownSync } from 'node:fs';
import {
  type ClaimedSocket,
  claimSocket,
  type Environment,
  logger,
  serverSocketPath,
  unknown,
} from '@pipeloom/context';
import { declareKey, type Dict, dictOf, jsonMember, jsonToDict, kind, parseJson } from '@pipeloom/spa';
import { findGroupId, findUserId, SystemError } from '@pipeloom/sys-native';

const log = logger('mod.protocol-native');

const SOCKETS = declareKey('module.protocol-native.args', 'sockets', kind.text);
const OPTIONS = ['name', 'props', 'owner', 'group', 'mode', 'selinux.context'];

export interface ServerSocket extends ClaimedSocket {
  /** For each client that connects through it. */
  readonly props: Dict;
}

/** Claims all sockets or none. */
export function claimSockets(coreName: string, args: Dict, env: Environment): ServerSocket[] {
  const list = parseJson(
    SOCKETS.read(args) ?? JSON.stringify([{ name: coreName }, { name: `${coreName}-manager` }]),
  );
  if (list.kind !== 'array') throw new SystemError('EINVAL', 'sockets must be a list of { name = … }');
  const sockets: ServerSocket[] = [];
  try {
    for (const item of list.items) {
      const options = jsonToDict(item);
      const name = options.get('name');
      if (!name) throw new SystemError('EINVAL', 'each entry of sockets needs a name');
      for (const key of options.keys())
        if (!OPTIONS.includes(key)) log.warn(`the socket ${name}: ${unknown('key', key, OPTIONS)}`);
      const props = jsonToDict(jsonMember(item, 'props'), dictOf({ 'pipewire.sec.socket': name }));
      const socket = { ...claimSocket(serverSocketPath(name, env)), props };
      sockets.push(socket);
      setRights(socket.path, options);
    }
  } catch (error) {
    for (const socket of sockets) socket.close();
    throw error;
  }
  return sockets;
}

function setRights(path: string, options: Dict): void {
  const [owner, group, mode] = ['owner', 'group', 'mode'].map((key) => options.get(key));
  if (options.has('selinux.context')) throw new SystemError('ENOTSUP', 'selinux.context is not supported');
  if (path.startsWith('@') && (owner ?? group ?? mode) !== undefined) {
    throw new SystemError('EINVAL', `the abstract socket ${path} can have no owner, group or mode`);
  }
  if (owner ?? group) chownSync(path, idOf('user', owner, findUserId), idOf('group', group, findGroupId));
  if (mode === undefined) return;
  if (!/^[0-7]{3,4}$/.test(mode))
    throw new SystemError('EINVAL', `the mode of ${path} must be octal, not ${mode}`);
  chmodSync(path, Number.parseInt(mode, 8));
}

/** -1 leaves it as it is. */
function idOf(what: string, name: string | undefined, find: (name: string) => number | undefined): number {
  const id = name === undefined ? -1 : /^\d+$/.test(name) ? Number(name) : find(name);
  if (id === undefined)
    throw new SystemError('EINVAL', `there is no ${what} "${name ?? ''}" to own a socket`);
  return id;
}
