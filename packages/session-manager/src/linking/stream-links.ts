import type { GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { dictInt, type DictInit } from '@pipeloom/spa';
import { resultOf, SystemError } from '@pipeloom/sys-native';
import type { ManagedNode } from '../nodes/managed-node.js';
import { pairKey, type LinkHolder, type LinkTable } from './link-table.js';
import type { PortPair } from './match-channels.js';

const log = logger('s-linking');

/** The links between one stream and its target. */
export class StreamLinks implements LinkHolder {
  /** Whether the stream has ever had a target. */
  wasLinked = false;
  /** What its client was last told, while that is still so. */
  complaint: string | undefined;

  readonly #stream: ManagedNode;
  readonly #view: GraphView;
  readonly #table: LinkTable;
  /** A pair stays here when its link goes, so that a link that the user has removed is not made again. */
  #pairs = new Map<string, PortPair>();

  constructor(stream: ManagedNode, view: GraphView, table: LinkTable) {
    this.#stream = stream;
    this.#view = view;
    this.#table = table;
  }

  get pairs(): PortPair[] {
    return [...this.#pairs.values()];
  }

  /** Makes `pairs` the stream's links, in one batch of requests. Those that it has already are not touched. */
  set(target: ManagedNode | undefined, pairs: readonly PortPair[] = [], props: DictInit = {}): void {
    const stream = this.#stream;
    const old = this.#pairs;
    this.#pairs = new Map(pairs.map((pair) => [pairKey(pair), pair]));
    for (const [key, pair] of old) if (!this.#pairs.has(key)) this.#table.release(pair, this);
    for (const [key, pair] of this.#pairs) if (!old.has(key)) this.#table.acquire(pair, this, props);
    if (stream.target === target) return;
    stream.target?.linkedStreams.delete(stream);
    stream.target = target;
    stream.passesThrough = false;
    target?.linkedStreams.add(stream);
    this.wasLinked ||= target !== undefined;
    this.complaint = undefined;
  }

  /** Sends an error to the stream's client, once. */
  complain(error: SystemError): void {
    if (this.complaint === error.message) return;
    this.complaint = error.message;
    log.info(`cannot link ${this.#stream.label}: ${error.message}`);
    const client = this.#view.get(dictInt(this.#stream.global.props, 'client.id'), 'Client');
    client?.proxy?.call('error', { id: this.#stream.id, res: resultOf(error), message: error.message });
  }

  linkFailed(pair: PortPair, message: string): void {
    // A link also fails when one of its ports has just gone, which is no news to the client.
    const isCurrent = (): boolean =>
      this.#pairs.has(pairKey(pair)) &&
      [pair.output, pair.input].every((port) => this.#view.get(port.id) === port);
    this.#view.settled().then(
      () => isCurrent() && this.complain(new SystemError('EPIPE', message)),
      () => log.debug(`a link failed as the connection ended: ${message}`),
    );
  }
}
