import type { GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { Node } from '@pipeloom/protocol';
import { dictBool } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { isPlugged, type PlugParts } from '../nodes/is-plugged.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { NodeTable } from '../nodes/node-table.js';

const log = logger('s-node');

const PROPS = {
  'factory.name': 'support.null-audio-sink',
  'node.name': 'auto_null',
  'node.description': 'Dummy Output',
  'media.class': 'Audio/Sink',
  'audio.rate': 48000,
  'audio.channels': 2,
  'audio.position': 'FL,FR',
  'node.virtual': true,
  'monitor.channel-volumes': true,
  'wireplumber.is-fallback': true,
  'object.linger': true,
};

/** Keeps a null sink for as long as sound has nowhere else to end. Filters only pass it on, and do not count. */
export class FallbackSink {
  readonly #view: GraphView;
  readonly #plugs: PlugParts;
  readonly #nodes: NodeTable;
  readonly #onProgress: () => void;
  readonly #leaving = new WeakSet<ManagedNode>();
  #state: 'idle' | 'creating' | 'refused' = 'idle';
  #isNeeded = false;

  constructor(plugs: PlugParts, nodes: NodeTable, onProgress: () => void) {
    this.#view = plugs.view;
    this.#plugs = plugs;
    this.#nodes = nodes;
    this.#onProgress = onProgress;
  }

  /** Whether the sink has been asked for and is not yet in the view. */
  get isComing(): boolean {
    return this.#state === 'creating';
  }

  /** Whether a node is a fallback sink that is about to be removed. */
  isRetired(node: ManagedNode): boolean {
    return isFallback(node) && (!this.#isNeeded || this.#leaving.has(node));
  }

  /** Finds out whether the sink is needed, and makes it unless it is too early to say. */
  review(enabled: boolean, mayCreate: boolean): void {
    const sinks = [...this.#nodes.devices].filter(
      (node) => node.media === 'Audio' && node.flow === 'input' && !this.#leaving.has(node),
    );
    this.#isNeeded =
      enabled &&
      !sinks.some(
        (node) => !isFallback(node) && node.linkGroup === undefined && isPlugged(this.#plugs, node),
      );
    if (this.#isNeeded && mayCreate && this.#state === 'idle' && !sinks.some(isFallback)) void this.#create();
  }

  /** Removes the sink once it is of no use and its streams have had the chance to move. */
  removeIfRetired(): void {
    for (const node of this.#nodes.devices) {
      if (!this.isRetired(node) || this.#leaving.has(node)) continue;
      log.info('removing the fallback sink');
      this.#leaving.add(node);
      this.#view.registry.call('destroy', { id: node.id });
    }
  }

  async #create(): Promise<void> {
    log.info('there is no sink: making a fallback sink');
    this.#state = 'creating';
    const proxy = this.#view.core.createObject('adapter', Node, PROPS);
    try {
      await proxy.bound();
      await this.#view.settled();
      this.#state = 'idle';
    } catch (error) {
      if (this.#view.core.isOpen) log.warn(`cannot make the fallback sink: ${messageOf(error)}`);
      this.#state = 'refused';
    }
    proxy.destroy();
    this.#onProgress();
  }
}

function isFallback(node: ManagedNode): boolean {
  return dictBool(node.props, 'wireplumber.is-fallback') ?? false;
}
