// The property server.address.
import { parseListenAddress, type SocketAddress } from '@pipeloom/pulse-protocol';
import { type Dict, dictInt, jsonToDict, parseJson } from '@pipeloom/spa';

export interface ListenOptions {
  readonly maxClients?: number | undefined;
  readonly backlog?: number | undefined;
  /** As in `client.access`. */
  readonly access?: string | undefined;
  /** The hosts that may connect over TCP. Without it, all may. */
  readonly acl?: string | undefined;
}

export interface ConfiguredAddress extends ListenOptions {
  /** Two for a bare port: one for each family. */
  readonly addresses: readonly SocketAddress[];
}

/** Throws if an address cannot be read: guessing one could open the server to the wrong people. */
export function configuredAddresses(props: Dict): ConfiguredAddress[] {
  const text = props.get('server.address') ?? 'unix:native';
  const value = /^\s*(\[|\{)/.test(text) ? parseJson(text) : undefined;
  const items = value?.kind === 'array' ? value.items : [value];
  return items.map((item) => {
    const entry = item?.kind === 'object' ? jsonToDict(item) : new Map([['address', item?.text ?? text]]);
    return {
      addresses: parseListenAddress(entry.get('address') ?? ''),
      maxClients: dictInt(entry, 'max-clients'),
      backlog: dictInt(entry, 'listen-backlog'),
      access: entry.get('client.access'),
      acl: entry.get('auth-ip-acl'),
    };
  });
}
