// The access module. Only `unrestricted` clients get rights here. The others wait for the session manager.
import { flatpakOf } from '@pipeloom/context';
import { type Dict, dictBool, dictInt, jsonToDict, parseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { AccessPolicy } from '../core/client.js';

export function accessPolicy(args: Dict): AccessPolicy {
  const bySocket = args.has('access.socket')
    ? jsonToDict(parseJson(args.get('access.socket') ?? ''))
    : undefined;
  const isLegacy = dictBool(args, 'access.legacy') ?? bySocket === undefined;
  if (isLegacy && bySocket)
    throw new SystemError('EINVAL', 'access.socket and access.legacy exclude each other');

  return (client) => {
    // The socket's own properties have decided already.
    if (client.has('pipewire.access')) return {};
    const flatpak = flatpakOf(dictInt(client, 'pipewire.sec.pid') ?? 0);
    const claimed = client.get('pipewire.client.access')?.replace(/^allowed$/, 'unrestricted');
    const access = isLegacy
      ? flatpak
        ? 'flatpak'
        : (claimed ?? 'unrestricted')
      : (bySocket?.get(client.get('pipewire.sec.socket') ?? '') ?? 'default');
    return {
      'pipewire.access': access,
      'pipewire.access.portal.app_id': flatpak?.appId,
      'pipewire.sec.flatpak': flatpak && true,
    };
  };
}
