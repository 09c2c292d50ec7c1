import { isIP } from 'node:net';
import { SystemError } from '@pipeloom/sys-native';

export const DEFAULT_TCP_PORT = 4713;

export type SocketAddress =
  | { readonly family: 'unix'; readonly path: string }
  | { readonly family: 'tcp'; readonly host: string; readonly port: number };

export function formatAddress(address: SocketAddress): string {
  if (address.family === 'unix') return `unix:${address.path}`;
  return `tcp:${address.host.includes(':') ? `[${address.host}]` : address.host}:${address.port}`;
}

/** Reads unix:PATH, tcp:PORT (every address of both families), tcp:IPV4[:PORT] and tcp:[IPV6][:PORT]. */
export function parseListenAddress(text: string): SocketAddress[] {
  if (/^unix:./.test(text)) return [{ family: 'unix', path: text.slice('unix:'.length) }];
  const bare = /^tcp::?(\d+)$/.exec(text)?.[1];
  if (bare) return ['0.0.0.0', '::'].map((host) => ({ family: 'tcp', host, port: portOf(bare, text) }));
  const address = text.startsWith('tcp:') ? parseServerAddress(text) : undefined;
  if (address?.family === 'tcp' && isIP(address.host)) return [address];
  throw new SystemError('EINVAL', `'${text}' is not unix:PATH, tcp:PORT, tcp:IPV4:PORT or tcp:[IPV6]:PORT`);
}

/** Reads an address as in PULSE_SERVER: [unix:]/PATH or [tcp:]HOST[:PORT]. */
export function parseServerAddress(text: string): SocketAddress {
  const path = /^(?:unix:|(?=\/))(.+)$/.exec(text)?.[1];
  if (path) return { family: 'unix', path };
  const [, bracketed, plain, port] = /^(?:tcp[46]?:)?(?:\[(.+)\]|([^:[\]]+))(?::(\d+))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  if (!host) throw new SystemError('EINVAL', `'${text}' is not unix:PATH or tcp:HOST:PORT`);
  return { family: 'tcp', host, port: port ? portOf(port, text) : DEFAULT_TCP_PORT };
}

function portOf(digits: string, address: string): number {
  if (Number(digits) > 0xffff) throw new SystemError('EINVAL', `the port of '${address}' is above 65535`);
  return Number(digits);
}
