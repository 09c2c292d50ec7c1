import { logger } from '@pipeloom/context';
import { type Dict, dictOf, podToJson } from '@pipeloom/spa';
import { closeFd, peerCredentials } from '@pipeloom/sys-native';
import { Client } from '../core/client.js';
import type { Core } from '../core/core.js';
import { enforce, Limits } from '../limits.js';
import { keep } from '../memory/descriptors.js';
import type { AccessPolicy } from './access.js';

const wire = logger('conn.protocol-native');

/** All connections, whichever socket they came through. */
export class Clients {
  decideAccess: AccessPolicy = () => ({ 'pipewire.access': 'unrestricted' });
  readonly #core: Core;
  readonly #all = new Set<Client>();

  constructor(core: Core) {
    this.#core = core;
  }

  /** Makes a client of a connected socket. If that fails, the socket is closed. */
  admit(socket: number, props: Dict): void {
    keep(socket);
    let client: Client;
    try {
      enforce(this.#all.size + 1, Limits.clients, 'clients');
      const all = dictOf(props, describePeer(socket));
      client = new Client(this.#core.registry, socket, all, (stated) =>
        this.decideAccess(stated, this.#core.name),
      );
    } catch (error) {
      closeFd(socket);
      throw error;
    }
    this.#all.add(client);
    client.lifetime.on('destroyed', () => this.#all.delete(client));
    this.#core.welcome(client);
    traceMessages(client);
  }

  close(): void {
    for (const client of this.#all) client.destroy();
  }
}

function describePeer(socket: number): Dict {
  const { pid, uid, gid, label } = peerCredentials(socket);
  return dictOf({
    'pipewire.protocol': 'protocol-native',
    'pipewire.sec.pid': pid,
    'pipewire.sec.uid': uid,
    'pipewire.sec.gid': gid,
    'pipewire.sec.label': label,
  });
}

function traceMessages(client: Client): void {
  client.connection.tracer = (direction, { id, opcode, seq, body }) => {
    if (!wire.enabled('debug')) return;
    const args = body ? JSON.stringify(podToJson(body)) : '';
    wire.debug(`${direction} ${client.label} id:${id} op:${opcode} seq:${seq} ${args}`);
  };
}
