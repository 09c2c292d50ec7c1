// The access module. Only `unrestricted` clients get rights here. The others wait for the session manager.
import { flatpakOf } from '@pipeloom/context';
import {
  declareKey,
  declareUnread,
  type Dict,
  type DictInit,
  dictInt,
  jsonToDict,
  kind,
  parseJson,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** Gives the properties that say what a new client may do. */
export type AccessPolicy = (client: Dict, coreName: string) => DictInit;

const BY_SOCKET = declareKey('module.access.args', 'access.socket', kind.text);
const LEGACY = declareKey('module.access.args', 'access.legacy', kind.boolean);
const CLAIM = declareKey('object', 'pipewire.client.access', kind.text);
declareUnread(
  'module.access.args',
  "PipeWire has dropped it too; use access.socket, or the session manager's access.rules",
  {
    'access.force': [],
    'access.allowed': [],
    'access.rejected': [],
    'access.restricted': [],
  },
);

export function accessPolicy(args: Dict): AccessPolicy {
  const written = BY_SOCKET.read(args);
  const bySocket = written === undefined ? undefined : jsonToDict(parseJson(written));
  const isLegacy = LEGACY.read(args) ?? bySocket === undefined;
  if (isLegacy && bySocket)
    throw new SystemError('EINVAL', 'access.socket and access.legacy exclude each other');

  return (client, coreName) => {
    // The socket's own properties have decided already.
    if (client.has('pipewire.access')) return {};
    const flatpak = flatpakOf(dictInt(client, 'pipewire.sec.pid') ?? 0);
    const claimed = CLAIM.read(client)?.replace(/^allowed$/, 'unrestricted');
    // Without a socket that gives all rights, there could be no session manager to give them to the others.
    const sockets = bySocket ?? new Map([[`${coreName}-manager`, 'unrestricted']]);
    const access = isLegacy
      ? flatpak
        ? 'flatpak'
        : (claimed ?? 'unrestricted')
      : (sockets.get(client.get('pipewire.sec.socket') ?? '') ?? 'default');
    return {
      'pipewire.access': access,
      'pipewire.access.portal.app_id': flatpak?.appId,
      'pipewire.sec.flatpak': flatpak && true,
    };
  };
}
