import { chmodSync } from 'node:fs';
import { claimSocket, type Closable, logger, pulseSocketPath } from '@pipeloom/context';
import { formatAddress, parseAcl, type SocketAddress } from '@pipeloom/pulse-protocol';
import { Acceptor, closeFd, codeOf, listenTcp, messageOf } from '@pipeloom/sys-native';
import type { ListenOptions } from '../config/addresses.js';
import { Limits } from '../limits.js';
import type { Client } from './client.js';
import { tcpPeer, unixPeer } from './peer.js';
import type { ClientTable } from './table.js';

const log = logger('pulse.listener');
/** A program that retries in a loop must not fill the log. */
const REFUSAL_LOG_MS = 1000;

/** Listens on all of `addresses` or on none. Of a pair, the IPv6 one is skipped where there is no IPv6. */
export function listen(
  table: ClientTable,
  addresses: readonly SocketAddress[],
  options: ListenOptions,
): Closable {
  const listeners: Listener[] = [];
  const close = (): void => listeners.forEach((listener) => listener.close());
  for (const address of addresses) {
    try {
      listeners.push(new Listener(table, address, options));
    } catch (error) {
      if (listeners.length > 0 && codeOf(error) === 'EAFNOSUPPORT') continue;
      close();
      throw error;
    }
  }
  return { close };
}

/** One listening socket, and the clients that came through it. */
class Listener {
  readonly #table: ClientTable;
  readonly #address: SocketAddress;
  readonly #options: ListenOptions;
  readonly #admits: ((host: string) => boolean) | undefined;
  readonly #socket: { readonly fd: number; close: () => void };
  readonly #acceptor: Acceptor;
  readonly #clients = new Set<Client>();
  #lastRefusal = -Infinity;

  constructor(table: ClientTable, address: SocketAddress, options: ListenOptions) {
    const { backlog = Limits.clients, acl } = options;
    this.#table = table;
    this.#address = address;
    this.#options = options;
    if (address.family === 'unix') {
      const socket = (this.#socket = claimSocket(pulseSocketPath(address.path), backlog));
      // As with PulseAudio, the folder decides who gets in, so that a socket can be handed to a container.
      if (!socket.path.startsWith('@')) chmodSync(socket.path, 0o777);
    } else {
      this.#admits = acl === undefined ? undefined : parseAcl(acl);
      const fd = listenTcp(address.host, address.port, backlog);
      this.#socket = { fd, close: () => closeFd(fd) };
    }
    this.#acceptor = new Acceptor(this.#socket.fd, {
      accepted: (fd) => this.#admit(fd),
      refused: (error) => this.#logRefusal(() => `${messageOf(error)}; ${this.#greediest()}`),
    });
    log.info(`listening on ${formatAddress(address)}`);
  }

  close(): void {
    this.#acceptor.close();
    this.#socket.close();
    for (const client of this.#clients) client.close();
  }

  #admit(fd: number): void {
    const { maxClients = Limits.clients, access } = this.#options;
    const refuse = (reason: () => string): void => {
      closeFd(fd);
      this.#logRefusal(reason);
    };
    try {
      const peer = this.#address.family === 'unix' ? unixPeer(fd, access) : tcpPeer(fd, access);
      if (this.#admits?.(peer.origin) === false) refuse(() => `${peer.origin} is not in auth-ip-acl`);
      else if (this.#clients.size >= maxClients)
        refuse(() => `max-clients is ${maxClients}; ${this.#greediest()}`);
      else this.#clients.add(this.#table.accept(fd, peer, (client) => this.#clients.delete(client)));
    } catch (error) {
      refuse(() => messageOf(error));
    }
  }

  #logRefusal(reason: () => string): void {
    if (performance.now() - this.#lastRefusal < REFUSAL_LOG_MS) return;
    this.#lastRefusal = performance.now();
    log.warn(`refused a client on ${formatAddress(this.#address)}: ${reason()}`);
  }

  /** Names the program to blame. Its connections may come from many processes. */
  #greediest(): string {
    const held = new Map<string, { count: number; client: Client }>();
    for (const client of this.#clients) {
      const program = client.props.get('application.process.binary') ?? client.peer.origin;
      held.set(program, { count: (held.get(program)?.count ?? 0) + 1, client });
    }
    const [most] = [...held.values()].sort((a, b) => b.count - a.count);
    return most ? `${most.client.label} holds the most connections: ${most.count}` : 'it has no clients';
  }
}
