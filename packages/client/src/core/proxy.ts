import {
  decodeMessage,
  dispatch,
  type Args,
  type Handlers,
  type InterfaceSpec,
  type Message,
} from '@pipeloom/protocol';
import { Hooks, type Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Core } from './core.js';

export interface ProxyEvents {
  /** The object has become a global. */
  bound: [globalId: number];
  /** The daemon, or a manager, reports an error on this object. `seq` is that of the call that caused it. */
  error: [error: SystemError, seq: number];
  /** The proxy is of no more use: it was destroyed, the daemon removed it, or the connection ended. */
  closed: [cause: 'destroyed' | 'removed' | 'disconnected'];
}

/** What the core needs from proxies of any interface. */
export type AnyProxy = Omit<Proxy<InterfaceSpec>, 'call' | 'request' | 'listen'>;

/** This side's handle on an object in the daemon. Its methods and events are those of the interface `I`. */
export class Proxy<I extends InterfaceSpec> {
  readonly core: Core;
  /** Its id within the connection. */
  readonly id: number;
  readonly spec: I;
  readonly hooks: Hooks<ProxyEvents> = new Hooks();
  /** The sequence number of the newest event. An error about that event must carry it. */
  lastSeq = 0;

  readonly #messages = new Hooks<{ message: [deliver: (handlers: Handlers<I['events']>) => void] }>();
  #globalId: number | undefined;
  #globalProps: Dict = new Map();
  #lastError: SystemError | undefined;
  #closed = false;

  constructor(core: Core, id: number, spec: I) {
    this.core = core;
    this.id = id;
    this.spec = spec;
  }

  /** Its id in the registry, once the daemon has told it. */
  get globalId(): number | undefined {
    return this.#globalId;
  }

  /** The properties of its global, such as `object.serial`. */
  get globalProps(): Dict {
    return this.#globalProps;
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** Sends a method, without waiting. On a closed proxy it does nothing. */
  call<Name extends keyof I['methods'] & string>(name: Name, args: Args<I['methods'][Name]>): void {
    if (!this.#closed)
      this.core.connection.send(this.id, this.spec.methods[name] as I['methods'][Name], args);
  }

  /** Sends a method and waits until the daemon has handled it. Rejects with the error that it caused. */
  async request<Name extends keyof I['methods'] & string>(
    name: Name,
    args: Args<I['methods'][Name]>,
  ): Promise<void> {
    if (this.#closed) throw this.#gone();
    await this.core.checked(() => this.call(name, args));
  }

  /** Listens to events of the interface, and returns the function that stops it. */
  listen(handlers: Handlers<I['events']>): () => void {
    return this.#messages.on('message', (deliver) => deliver(handlers));
  }

  /** Resolves with the global id. Rejects if the daemon refuses the object, or it goes before it has one. */
  async bound(): Promise<number> {
    if (this.#globalId !== undefined) return this.#globalId;
    if (this.#closed || this.#lastError) throw this.#lastError ?? this.#gone();
    return new Promise((resolve, reject) => {
      this.hooks.listen({ bound: resolve, error: reject, closed: () => reject(this.#gone()) });
    });
  }

  /** Lets go of the object. One that this connection created goes too, unless it lingers. */
  destroy(): void {
    if (this.#closed) return;
    this.core.proxy.call('destroy', { id: this.id });
    this.handleClosed('destroyed');
  }

  [Symbol.dispose](): void {
    this.destroy();
  }

  // The core calls the methods below.

  handleMessage(message: Message): void {
    if (this.#closed || !Object.values(this.spec.events).some(({ opcode }) => opcode === message.opcode))
      return;
    this.lastSeq = message.seq;
    const decoded = decodeMessage<I['events']>(this.spec.events, message);
    this.#messages.emit('message', (handlers) => dispatch(decoded, handlers));
  }

  handleBound(globalId: number, props: Dict = this.#globalProps): void {
    const known = this.#globalId === globalId;
    this.#globalId = globalId;
    this.#globalProps = props;
    if (!known) this.hooks.emit('bound', globalId);
  }

  handleError(error: SystemError, seq: number): void {
    this.#lastError = error;
    this.hooks.emit('error', error, seq);
  }

  handleClosed(cause: ProxyEvents['closed'][0]): void {
    if (this.#closed) return;
    this.#closed = true;
    this.hooks.emit('closed', cause);
    this.hooks.clear();
    this.#messages.clear();
  }

  #gone(): SystemError {
    return (
      this.core.endReason ??
      new SystemError('ENOENT', `the ${this.spec.type.split(':').at(-1) ?? ''} is gone`)
    );
  }
}

/** An interface as its implementer sees it: the methods arrive, and the events are sent. */
export interface Implemented<I extends InterfaceSpec> extends InterfaceSpec {
  readonly methods: I['events'];
  readonly events: I['methods'];
}

export function implemented<I extends InterfaceSpec>(spec: I): Implemented<I> {
  return { ...spec, methods: spec.events, events: spec.methods };
}
