import { connect, reconnect } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { EFFECT_MS, withDeadline } from './deadline.js';
import { Remote } from './remote.js';

const log = logger('pulse.daemon');

const RETRIES = { atOnce: true, pauseMs: 20, slower: { afterPauses: 500, pauseMs: 500 } } as const;

export interface LinkHandler {
  /** Puts the server's objects into a new graph. Commands wait until it has resolved. */
  build(remote: Remote): Promise<void>;
  /** The view keeps its last contents. */
  lost(remote: Remote): void;
}

/** Keeps the server connected to a daemon, for all of its clients, however often the daemon dies. */
export class DaemonLink {
  readonly #props: Dict;
  readonly #handler: LinkHandler;
  readonly #closing = new AbortController();
  #remote: Remote | undefined;
  #built: Promise<Remote | undefined>;

  constructor(props: Dict, handler: LinkHandler) {
    this.#props = props;
    this.#handler = handler;
    this.#built = this.#establish();
  }

  /** Waits as long as it takes for a daemon. */
  async connected(): Promise<Remote> {
    const remote = await this.#built;
    if (this.#closing.signal.aborted) throw new SystemError('ECANCELED', 'the server is closing');
    return remote?.core.isOpen ? remote : this.connected();
  }

  /** The daemon, once its view shows all that has happened so far. Waits a while if the daemon is away. */
  current(): Promise<Remote> {
    return withDeadline(this.#settled(), EFFECT_MS, 'the daemon');
  }

  close(): void {
    this.#closing.abort();
    this.#remote?.close();
  }

  async #settled(): Promise<Remote> {
    const remote = await this.connected();
    return remote.view.settled().then(
      () => remote,
      () => this.#settled(),
    );
  }

  async #establish(): Promise<Remote | undefined> {
    const remote = await this.#connect();
    if (!remote || this.#closing.signal.aborted) return void remote?.close();
    this.#remote = remote;
    remote.core.on('lost', (error) => {
      log.warn(`${error.message}; Pulse clients stay connected until it is back`);
      this.#handler.lost(remote);
      remote.close();
      this.#built = this.#built.then(() => this.#establish());
    });
    await this.#handler.build(remote).catch((error: unknown) => {
      if (remote.core.isOpen) log.error(`cannot restore everything: ${messageOf(error)}`);
    });
    return remote;
  }

  #connect(): Promise<Remote | undefined> {
    const props = this.#props;
    return reconnect(async () => Remote.open(await connect({ props }), props), {
      ...RETRIES,
      signal: this.#closing.signal,
      goesOn: (error, attempt) => {
        if (attempt === 0 && !this.#remote) log.warn(`${messageOf(error)}; waiting for it`);
        return true;
      },
    });
  }
}
