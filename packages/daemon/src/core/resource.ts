import {
  type Args,
  Core,
  decodeMessage,
  dispatch,
  type Handlers,
  type Message,
  type MessageSet,
  type MessageSpec,
  Permission,
} from '@pipeloom/protocol';
import { Hooks } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from './client.js';
import type { Global } from './global.js';

interface ResourceEvents {
  closed: [];
  /** The client says that it could not do what message `seq` asked. */
  refused: [seq: number, error: SystemError];
}

/** The daemon's end of one proxy of one client. */
export class Resource {
  readonly client: Client;
  readonly id: number;
  readonly version: number;
  readonly hooks: Hooks<ResourceEvents> = new Hooks();
  /** The rights that its methods are checked against. */
  permissions: number;
  /** The global that the client knows it by. */
  global: Global | undefined;
  #deliver: ((message: Message) => void) | undefined;
  #closed = false;

  constructor(client: Client, id: number, version: number, permissions: number) {
    this.client = client;
    this.id = id;
    this.version = version;
    this.permissions = permissions;
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** What a handler throws goes to the client as an error on this resource. */
  serve<S extends MessageSet>(set: S, handlers: Handlers<S>): void {
    this.#deliver = (message) => {
      const decoded = decodeMessage(set, message);
      const needed = Permission.Execute | (decoded.spec.needs ? Permission.Write : 0);
      if ((this.permissions & needed) !== needed) {
        throw new SystemError('EACCES', `no permission to call ${decoded.name} on object ${this.id}`);
      }
      dispatch(decoded, handlers);
    };
  }

  deliver(message: Message): void {
    if (!this.#deliver) throw new SystemError('ENOSYS', `object ${this.id} has no methods`);
    this.#deliver(message);
  }

  send<M extends MessageSpec>(spec: M, args: Args<M>): void {
    if (!this.#closed) this.client.connection.send(this.id, spec, args);
  }

  sendError(error: unknown, seq?: number): void {
    if (!this.#closed) this.client.sendError(this.id, error, seq);
  }

  /** Tells the client which global this resource stands for. */
  announce(global: Global): void {
    this.global = global;
    const { client, id } = this;
    const bound = { id, globalId: global.id, props: global.globalProps };
    client.sendCore(client.coreVersion >= 4 ? Core.events.boundProps : Core.events.boundId, bound);
  }

  /** Resolves when the client has handled all that was sent before, or has gone. */
  roundTrip(): Promise<void> {
    return this.#closed ? Promise.resolve() : this.client.roundTrips.begin(this.id);
  }

  /** @param tell whether the client is to learn that the id is free */
  close(tell: boolean = true): void {
    if (this.#closed) return;
    this.#closed = true;
    this.client.objects.delete(this.id);
    this.hooks.emit('closed');
    this.hooks.clear();
    if (tell) this.client.sendCore(Core.events.removeId, { id: this.id });
  }
}
