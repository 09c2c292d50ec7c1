import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { EFFECT_MS, withDeadline } from './deadline.js';
import { Graph } from './graph.js';

const log = logger('pulse.daemon');

/** A supervisor has the daemon back within moments. After that, trying is made cheap. */
const EAGER_RETRY_MS = 20;
const EAGER_TRIES = 500;
const SLOW_RETRY_MS = 500;

export interface LinkHandler {
  /** Puts the server's objects into a new graph. Commands wait until it has resolved. */
  build(graph: Graph): Promise<void>;
  /** The graph's view keeps its last contents. */
  lost(graph: Graph): void;
}

/** Keeps the server connected to a daemon, for all of its clients, however often the daemon dies. */
export class DaemonLink {
  readonly #props: Dict;
  readonly #handler: LinkHandler;
  #graph: Graph | undefined;
  #built: Promise<Graph | undefined>;
  #closed = false;

  constructor(props: Dict, handler: LinkHandler) {
    this.#props = props;
    this.#handler = handler;
    this.#built = this.#establish();
  }

  /** Waits as long as it takes for a daemon. */
  async connected(): Promise<Graph> {
    const graph = await this.#built;
    if (this.#closed) throw new SystemError('ECANCELED', 'the server is closing');
    return graph?.core.isOpen ? graph : this.connected();
  }

  /** The graph, once its view shows all that has happened so far. Waits a while if the daemon is away. */
  current(): Promise<Graph> {
    return withDeadline(this.#settled(), EFFECT_MS, 'the daemon');
  }

  close(): void {
    this.#closed = true;
    this.#graph?.close();
  }

  async #settled(): Promise<Graph> {
    const graph = await this.connected();
    return graph.view.settled().then(
      () => graph,
      () => this.#settled(),
    );
  }

  async #establish(): Promise<Graph | undefined> {
    const graph = await this.#connect();
    if (!graph || this.#closed) return void graph?.close();
    this.#graph = graph;
    graph.core.on('lost', (error) => {
      log.warn(`${error.message}; Pulse clients stay connected until it is back`);
      this.#handler.lost(graph);
      graph.close();
      this.#built = this.#built.then(() => this.#establish());
    });
    await this.#handler.build(graph).catch((error: unknown) => {
      if (graph.core.isOpen) log.error(`cannot restore everything: ${messageOf(error)}`);
    });
    return graph;
  }

  async #connect(): Promise<Graph | undefined> {
    for (let tries = 0; !this.#closed; tries++) {
      try {
        return await Graph.open(await connect({ props: this.#props }), this.#props);
      } catch (error) {
        if (tries === 0 && !this.#graph) log.warn(`${messageOf(error)}; waiting for it`);
      }
      await sleep(tries < EAGER_TRIES ? EAGER_RETRY_MS : SLOW_RETRY_MS);
    }
    return undefined;
  }
}
