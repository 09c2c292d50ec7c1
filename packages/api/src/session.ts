import { configureClient, connect, type Follow, GraphView, reconnect } from '@pipeloom/client';
import { type Config, loadConfig } from '@pipeloom/context';
import { configureDataThread } from '@pipeloom/graph';
import { dictOf, Hooks, ParamId } from '@pipeloom/spa';
import { messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import { onAbort, unlessAborted } from './abort.js';
import type { ConnectOptions } from './types.js';

const FOLLOWED: Follow = {
  Node: [ParamId.Props],
  Device: [ParamId.Route],
  Link: [],
  Client: [],
  Metadata: [],
};
const RETRY_MS = 50;

export interface SessionEvents {
  /** The connection to the next daemon is up. */
  attached: [view: GraphView];
  lost: [error: SystemError];
  /** There will be no next daemon. Without an error, the program has closed it. */
  ended: [error: SystemError | undefined];
  /** The graph has changed. */
  updated: [];
}

/** One program's connection, across the lives of daemons. */
export class Session extends Hooks<SessionEvents> {
  readonly #options: ConnectOptions;
  readonly #clientProps = configureClient();
  readonly #ending = new AbortController();
  #view: GraphView | undefined;
  #config: Config | undefined;
  #endReason: SystemError | undefined;

  constructor(options: ConnectOptions) {
    super();
    this.#options = options;
  }

  /** Undefined while there is no daemon. */
  get current(): GraphView | undefined {
    return this.#view?.core.isOpen ? this.#view : undefined;
  }

  /** Throws while there is no daemon. */
  get view(): GraphView {
    if (this.current) return this.current;
    throw this.#endReason ?? new SystemError('ENOTCONN', 'the daemon is away');
  }

  get config(): Config {
    this.#config ??= loadConfig('client.conf');
    configureDataThread(this.#config);
    return this.#config;
  }

  async open(): Promise<void> {
    const { signal } = this.#options;
    signal?.throwIfAborted();
    this.on(
      'ended',
      onAbort(signal, () => this.end()),
    );
    await unlessAborted(this.#attach(), signal).catch((error: unknown) => {
      this.end();
      throw error;
    });
  }

  waitFor<Found>(find: () => Found | undefined | false, signal?: AbortSignal): Promise<Found> {
    let stop = (): void => undefined;
    const found = new Promise<Found>((resolve, reject) => {
      const check = (): void => {
        if (this.#endReason) return reject(this.#endReason);
        try {
          const result = find();
          if (result) resolve(result);
        } catch (error) {
          reject(error instanceof Error ? error : new Error(String(error)));
        }
      };
      stop = this.listen({ updated: check, attached: check, ended: check });
      check();
    });
    return unlessAborted(found, signal).finally(stop);
  }

  end(error?: SystemError): void {
    if (this.#endReason) return;
    this.#endReason = error ?? new SystemError('ECANCELED', 'the connection is closed');
    this.#ending.abort();
    this.emit('ended', error);
    this.#view?.core.close();
    this.clear();
  }

  async #attach(): Promise<void> {
    const { remote, name } = this.#options;
    const core = await connect({ remote, props: dictOf(this.#clientProps, { 'application.name': name }) });
    const view = await GraphView.open(core, FOLLOWED);
    if (this.#endReason) return core.close();
    if (core.endReason) throw core.endReason;
    this.#view = view;
    view.on('updated', () => this.emit('updated'));
    core.on('lost', (error) => {
      this.emit('lost', error);
      if (this.#options.reconnect) this.#reattach();
      else this.end(error);
    });
    this.emit('attached', view);
  }

  #reattach(): void {
    reconnect(() => this.#attach(), { pauseMs: RETRY_MS, signal: this.#ending.signal }).catch(
      (error: unknown) => this.end(asSystemError(error)),
    );
  }
}

export function asSystemError(error: unknown): SystemError {
  return error instanceof SystemError ? error : SystemError.fromResult(resultOf(error), messageOf(error));
}
