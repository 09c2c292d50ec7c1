// Who is at the other end of a new connection, and what it may do.
import { flatpakOf } from '@pipeloom/context';
import { type Dict, dictOf } from '@pipeloom/spa';
import { peerCredentials, peerHost } from '@pipeloom/sys-native';

export interface Peer {
  /** "pid 12" or a host. The client cannot choose it. */
  readonly origin: string;
  readonly props: Dict;
  /** It may play and record, and change only what is its own. */
  readonly restricted: boolean;
}

/** @param access The address's `client.access`. Any value but these two restricts. */
function peerOf(origin: string, access: string | undefined, props: Dict): Peer {
  return {
    origin,
    props: dictOf({ 'client.api': 'pipewire-pulse', 'pipewire.client.access': access }, props),
    restricted: !['unrestricted', 'allowed', undefined].includes(access),
  };
}

export function tcpPeer(fd: number, access: string = 'restricted'): Peer {
  return peerOf(peerHost(fd), access, dictOf({ 'pulse.server.type': 'tcp' }));
}

export function unixPeer(fd: number, access: string | undefined): Peer {
  const { pid } = peerCredentials(fd);
  const flatpak = flatpakOf(pid);
  const props = dictOf({ 'pulse.server.type': 'unix', 'pipewire.access.portal.app_id': flatpak?.appId });
  // A sandboxed mixer asks for all devices, and PipeWire then lets it manage the others' streams.
  const confined = flatpak !== undefined && !flatpak.hasAllDevices;
  return peerOf(`pid ${pid}`, confined ? 'flatpak' : access, props);
}
