import * as protocol from '@pipeloom/protocol';
import {
  CLIENT_ID,
  Connection,
  CORE_ID,
  INVALID_ID,
  type Args,
  type InterfaceSpec,
} from '@pipeloom/protocol';
import { dictOf, Hooks, type Dict, type DictInit } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { MemoryTable } from './memory.js';
import { Proxy, type AnyProxy } from './proxy.js';

export type CoreInfo = Args<typeof protocol.Core.events.info>;

export interface CoreEvents {
  /** An error on any object of the connection. `id` is that of its proxy. */
  error: [error: SystemError, id: number, seq: number];
  /** The connection has ended, other than by `close`. `closed` follows. */
  lost: [error: SystemError];
  closed: [];
}

/** The part of a sequence number that counts messages. */
const SEQ_MASK = 0x3fffffff;

interface RoundTrip {
  readonly resolve: () => void;
  readonly reject: (error: SystemError) => void;
}

/** A connection to a daemon, and the owner of all proxies on it. Control thread only. */
export class Core extends Hooks<CoreEvents> {
  readonly connection: Connection;
  readonly proxy: Proxy<typeof protocol.Core>;
  /** The client that this connection is. */
  readonly client: Proxy<typeof protocol.Client>;
  readonly memory: MemoryTable = new MemoryTable();
  /** The globals that this connection implements. To bind one of them would deadlock PipeWire's daemon. */
  readonly exportedIds: Set<number> = new Set();

  readonly #proxies = new Map<number, AnyProxy>();
  /** The daemon takes a new id only if it is at most one above the highest so far. */
  readonly #freeIds: number[] = [];
  readonly #roundTrips = new Map<number, RoundTrip>();
  readonly #pongHolds = new Set<() => Promise<void> | undefined>();
  #heldPongs: Promise<void> | undefined;
  #props: Dict;
  #info: CoreInfo | undefined;
  #endReason: SystemError | undefined;

  /** Takes over a connected, non-blocking socket. `connect` is the usual way to get here. */
  constructor(socket: number, props: Dict) {
    super();
    this.#props = props;
    this.connection = new Connection(socket, {
      message: (message) => this.#proxies.get(message.id)?.handleMessage(message),
      closed: (error) => this.#lose(error),
    });
    this.proxy = this.newProxy(protocol.Core);
    this.client = this.newProxy(protocol.Client);
    this.proxy.listen({
      info: (info) => (this.#info = info),
      done: ({ id, seq }) => this.#finishRoundTrip(id, seq),
      ping: (ping) => this.#pong(ping),
      error: ({ id, seq, res, message }) =>
        this.#report(SystemError.fromResult(res, message ?? undefined), id, seq),
      removeId: ({ id }) => this.#removeProxy(id),
      boundId: ({ id, globalId }) => this.#proxies.get(id)?.handleBound(globalId),
      boundProps: ({ id, globalId, props }) => this.#proxies.get(id)?.handleBound(globalId, props),
      addMem: (block) => this.memory.add(block),
      removeMem: ({ id }) => this.memory.remove(id),
    });
    this.proxy.call('hello', { version: protocol.Core.version });
    this.client.call('updateProperties', { props });
  }

  /** What the daemon has said about itself. `connect` has waited for it. */
  get info(): CoreInfo | undefined {
    return this.#info;
  }

  /** The properties that this client has sent. */
  get props(): Dict {
    return this.#props;
  }

  get isOpen(): boolean {
    return this.#endReason === undefined;
  }

  /** Why the connection has ended, if it has. */
  get endReason(): SystemError | undefined {
    return this.#endReason;
  }

  /** Resolves once the daemon has handled all earlier calls, and the events that they caused are here. */
  sync(): Promise<void> {
    if (this.#endReason) return Promise.reject(this.#endReason);
    const seq = this.connection.nextSeq;
    this.proxy.call('sync', { id: CORE_ID, seq });
    return new Promise((resolve, reject) => this.#roundTrips.set(seq, { resolve, reject }));
  }

  /** Like `sync` after `send`, but rejects with the first error that a call made by `send` has caused. */
  async checked(send: () => void): Promise<void> {
    const first = this.connection.nextSeq;
    send();
    const count = (this.connection.nextSeq - first) & SEQ_MASK;
    const errors: SystemError[] = [];
    const stop = this.on('error', (error, _id, seq) => {
      if (((seq - first) & SEQ_MASK) < count) errors.push(error);
    });
    await this.sync().finally(stop);
    if (errors[0]) throw errors[0];
  }

  /** Asks a factory for an object. `bound()` on the proxy tells whether that worked. */
  createObject<I extends InterfaceSpec>(factory: string, spec: I, props?: DictInit): Proxy<I> {
    const proxy = this.newProxy(spec);
    const { type, version } = spec;
    this.proxy.call('createObject', { factory, type, version, props: dictOf(props), newId: proxy.id });
    return proxy;
  }

  /** A new registry, which reports every global. Listen to it before the next `await`. */
  getRegistry(): Proxy<typeof protocol.Registry> {
    const registry = this.newProxy(protocol.Registry);
    this.proxy.call('getRegistry', { version: protocol.Registry.version, newId: registry.id });
    return registry;
  }

  /** Makes a proxy for the object that the next call creates, with the proxy's id as its `newId`. */
  newProxy<I extends InterfaceSpec>(spec: I): Proxy<I> {
    if (this.#endReason) throw this.#endReason;
    const proxy = new Proxy(this, this.#freeIds.pop() ?? this.#proxies.size, spec);
    this.#proxies.set(proxy.id, proxy);
    return proxy;
  }

  updateProperties(props: DictInit): void {
    this.#props = dictOf(this.#props, props);
    this.client.call('updateProperties', { props: dictOf(props) });
  }

  /**
   * The daemon pings to learn that its earlier calls have taken effect. `hold` is asked at each ping, and
   * may return a promise that the answer waits for. Returns the function that removes it.
   */
  holdPong(hold: () => Promise<void> | undefined): () => void {
    this.#pongHolds.add(hold);
    return () => this.#pongHolds.delete(hold);
  }

  /** Sends what is queued and disconnects. Round trips that are under way reject with ECANCELED. */
  close(): void {
    this.#end(new SystemError('ECANCELED', 'the connection is closed'));
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #finishRoundTrip(id: number, seq: number): void {
    // A `done` for no object only carries a footer.
    if (id === INVALID_ID) return;
    this.#roundTrips.get(seq)?.resolve();
    this.#roundTrips.delete(seq);
  }

  #pong(ping: { id: number; seq: number }): void {
    const waits = [this.#heldPongs, ...[...this.#pongHolds].map((hold) => hold())].filter(
      (wait) => wait !== undefined,
    );
    if (waits.length === 0) {
      this.proxy.call('pong', ping);
      return;
    }
    const held = Promise.allSettled(waits).then(() => {
      if (this.#heldPongs === held) this.#heldPongs = undefined;
      this.proxy.call('pong', ping);
    });
    this.#heldPongs = held;
  }

  #report(error: SystemError, id: number, seq: number): void {
    this.#proxies.get(id)?.handleError(error, seq);
    this.emit('error', error, id, seq);
  }

  /** Only now is the id free: until here, events for the old object could still come. */
  #removeProxy(id: number): void {
    const proxy = this.#proxies.get(id);
    if (!proxy || id === CORE_ID || id === CLIENT_ID) return;
    this.#proxies.delete(id);
    this.#freeIds.push(id);
    proxy.handleClosed('removed');
  }

  #lose(cause: SystemError): void {
    const hungUp = cause.code === 'EPIPE' || cause.code === 'ECONNRESET';
    const message = `lost the connection to the server${hungUp ? '' : `: ${cause.message}`}`;
    this.#end(new SystemError(hungUp ? 'EPIPE' : cause.code, message, { cause }), true);
  }

  #end(reason: SystemError, lost = false): void {
    if (this.#endReason) return;
    this.#endReason = reason;
    this.connection.close();
    if (lost) this.emit('lost', reason);
    for (const proxy of [...this.#proxies.values()].reverse()) proxy.handleClosed('disconnected');
    for (const { reject } of this.#roundTrips.values()) reject(reason);
    this.#proxies.clear();
    this.#roundTrips.clear();
    this.memory.close();
    this.emit('closed');
    this.clear();
  }
}
