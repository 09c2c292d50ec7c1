import { DEFAULT_TCP_PORT, parseListenAddress, type SocketAddress } from '@pipeloom/pulse-protocol';
import type { ModuleArguments } from './arguments.js';
import type { ModuleType } from './module-type.js';

/** The address that the arguments `listen` and `port` name, as in server.address. */
export function tcpAddress(args: ModuleArguments, usualPort: number): string {
  const host = args
    .text('listen')
    ?.replace(/^localhost$/, '127.0.0.1')
    .replace(/^[^[].*:.*$|^:.*$/, '[$&]');
  return `tcp:${host ? `${host}:` : ''}${args.integer('port', 1, 0xffff) ?? usualPort}`;
}

export const nativeProtocolUnix: ModuleType = {
  description: 'Serves the Pulse protocol on a Unix socket',
  keys: ['socket', 'auth-anonymous', 'client.access'],
  start({ listen, args }) {
    const address: SocketAddress = { family: 'unix', path: args.text('socket') ?? 'native' };
    return listen([address], { access: args.text('client.access') });
  },
};

export const nativeProtocolTcp: ModuleType = {
  description: 'Serves the Pulse protocol over TCP',
  keys: ['port', 'listen', 'auth-ip-acl', 'auth-anonymous', 'client.access'],
  start({ listen, args }) {
    const access = args.text('client.access') ?? (args.bool('auth-anonymous') ? 'unrestricted' : undefined);
    const addresses = parseListenAddress(tcpAddress(args, DEFAULT_TCP_PORT));
    return listen(addresses, { access, acl: args.text('auth-ip-acl') });
  },
};
