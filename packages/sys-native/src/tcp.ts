// Non-blocking TCP sockets, for `accept`, `send` and `receive`. A host is a numeric IPv4 or IPv6 address.
import { addon } from './addon.js';
import { checked } from './errors.js';

export function listenTcp(host: string, port: number, backlog: number = 128): number {
  return checked(addon.listenTcp(host, port, backlog), `listen on ${host} port ${port}`);
}

/** Starts to connect. Until that is done `send` would block, and if it fails `send` and `receive` say why. */
export function connectTcp(host: string, port: number): number {
  return checked(addon.connectTcp(host, port), `connect to ${host} port ${port}`);
}

export function peerHost(fd: number): string {
  const text = Buffer.alloc(128);
  return text.toString('latin1', 0, checked(addon.peerHost(fd, text), "read the peer's address"));
}
