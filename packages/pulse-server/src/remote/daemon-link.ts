import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { EFFECT_MS, withDeadline } from './deadline.js';
import { Remote } from './remote.js';

const log = logger('pulse.daemon');

/** A supervisor has the daemon back within moments. After that, trying is made cheap. */
const EAGER_RETRY_MS = 20;
const EAGER_TRIES = 500;
const SLOW_RETRY_MS = 500;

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
  #remote: Remote | undefined;
  #built: Promise<Remote | undefined>;
  #closed = false;

  constructor(props: Dict, handler: LinkHandler) {
    this.#props = props;
    this.#handler = handler;
    this.#built = this.#establish();
  }

  /** Waits as long as it takes for a daemon. */
  async connected(): Promise<Remote> {
    const remote = await this.#built;
    if (this.#closed) throw new SystemError('ECANCELED', 'the server is closing');
    return remote?.core.isOpen ? remote : this.connected();
  }

  /** The daemon, once its view shows all that has happened so far. Waits a while if the daemon is away. */
  current(): Promise<Remote> {
    return withDeadline(this.#settled(), EFFECT_MS, 'the daemon');
  }

  close(): void {
    this.#closed = true;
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
    if (!remote || this.#closed) return void remote?.close();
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

  async #connect(): Promise<Remote | undefined> {
    for (let tries = 0; !this.#closed; tries++) {
      try {
        return await Remote.open(await connect({ props: this.#props }), this.#props);
      } catch (error) {
        if (tries === 0 && !this.#remote) log.warn(`${messageOf(error)}; waiting for it`);
      }
      await sleep(tries < EAGER_TRIES ? EAGER_RETRY_MS : SLOW_RETRY_MS);
    }
    return undefined;
  }
}
