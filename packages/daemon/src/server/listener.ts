import { logger } from '@pipeloom/context';
import { type Dict, dictOf, podToJson } from '@pipeloom/spa';
import { Acceptor, closeFd, messageOf, peerCredentials } from '@pipeloom/sys-native';
import { Client } from '../core/client.js';
import type { Daemon } from '../daemon.js';
import { keep } from '../memory/descriptors.js';

const log = logger('mod.protocol-native');
/** A program that retries in a loop must not fill the log. */
const REFUSAL_LOG_MS = 1000;

/** Turns the connections of one listening socket, which it does not own, into clients. */
export class Listener {
  readonly #acceptor: Acceptor;
  #lastRefusal = -Infinity;

  constructor(daemon: Daemon, fd: number, props: Dict) {
    this.#acceptor = new Acceptor(fd, {
      accepted: (socket) => {
        try {
          admit(daemon, socket, props);
        } catch (error) {
          this.#refused(error);
        }
      },
      refused: (error) => this.#refused(error),
    });
  }

  close(): void {
    this.#acceptor.close();
  }

  #refused(error: unknown): void {
    if (performance.now() - this.#lastRefusal < REFUSAL_LOG_MS) return;
    this.#lastRefusal = performance.now();
    log.warn(`refused a client: ${messageOf(error)}`);
  }
}

/** Makes a client of a connected socket. If that fails, the socket is closed. */
export function admit(daemon: Daemon, socket: number, props: Dict): Client {
  keep(socket);
  try {
    const { pid, uid, gid, label } = peerCredentials(socket);
    const peer = {
      'pipewire.protocol': 'protocol-native',
      'pipewire.sec.pid': pid,
      'pipewire.sec.uid': uid,
      'pipewire.sec.gid': gid,
      'pipewire.sec.label': label,
    };
    const client = new Client(daemon, socket, dictOf(props, peer));
    traceMessages(client);
    return client;
  } catch (error) {
    closeFd(socket);
    throw error;
  }
}

const wire = logger('conn.protocol-native');

function traceMessages(client: Client): void {
  client.connection.tracer = (direction, { id, opcode, seq, body }) => {
    if (!wire.enabled('debug')) return;
    const args = body ? JSON.stringify(podToJson(body)) : '';
    wire.debug(`${direction} ${client.label} id:${id} op:${opcode} seq:${seq} ${args}`);
  };
}
