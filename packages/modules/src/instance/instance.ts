import { type Core, type ExportedNode, type ExportedNodeEvents, streamProps } from '@pipeloom/client';
import { type Config, streamProperties } from '@pipeloom/context';
import { dataThread, type Direction } from '@pipeloom/graph';
import { type Dict, type DictInit, dictInt, dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { Owner } from './owner.js';

export interface ModuleContext {
  /** It stays the caller's. */
  readonly core: Core;
  /** Its `stream.properties` and `stream.rules` apply to the module's nodes. */
  readonly config: Config;
  /** With `filter`, so do `filter.properties` and `filter.rules`. */
  readonly sections?: 'stream' | 'filter';
  /** For all nodes of the module. */
  readonly props?: DictInit;
}

let count = 0;

/** A name that no other module of any process has, such as `loopback-1234-1`. */
export function uniqueName(kind: string): string {
  return `${kind}-${process.pid}-${++count}`;
}

export function clockRateOf(core: Core): number {
  return dictInt(core.info?.props ?? new Map(), 'default.clock.rate') ?? 48000;
}

/** One loaded module on one connection to a daemon. It ends with that connection. */
export class ModuleInstance extends Owner {
  readonly context: ModuleContext;
  readonly #nodes: ExportedNode[] = [];

  constructor(name: string, context: ModuleContext) {
    super(name);
    this.context = context;
    this.follow(context.core, { closed: () => void this.close() });
  }

  /** The ids of the nodes that it cannot do without. */
  get nodeIds(): (number | undefined)[] {
    return this.#nodes.map(({ id }) => id);
  }

  /** Owns a node without which the module ends. That a stream has no target for now is no such loss. */
  need<Node extends ExportedNode>(node: Node): Node {
    this.#nodes.push(this.own(node));
    this.answerFor(node);
    this.follow<ExportedNodeEvents>(node, {
      error: (error) => error.code === 'ENOENT' || this.guard.fail(error),
      closed: (cause) =>
        cause === 'removed' && this.guard.fail(new SystemError('ENOENT', 'one of its nodes was destroyed')),
    });
    return node;
  }

  /** Ends the module if its code for the node throws on the data thread. This is for a node that may come and go. */
  answerFor(node: ExportedNode): void {
    node.on(
      'closed',
      node.node.on('error', (error) => this.guard.fail(error)),
    );
  }

  /** The properties of one of its audio nodes. Without an application, each has a saved volume of its own. */
  nodeProps(direction: Direction, ...sources: (DictInit | undefined)[]): Dict {
    const { core, config, sections, props } = this.context;
    const given = dictOf({ 'node.virtual': true, 'node.linger': true }, ...sources, props);
    const own = streamProperties(config, given, sections);
    return dictOf(streamProps(core, direction, 'Audio', own), {
      'application.name': own.get('application.name') ?? null,
    });
  }

  /** A connection that had ended before the module was made has no event left to tell of that. */
  override requireOpen(): void {
    const { endReason } = this.context.core;
    if (endReason) throw endReason;
    super.requireOpen();
  }

  /** Resolves once the module's nodes exist. */
  override open(start: () => unknown): Promise<void> {
    return super.open(async () => {
      await start();
      await Promise.all(this.#nodes.map((node) => node.bound()));
      // A module without nodes has no use for a data thread.
      if (this.#nodes.length > 0) await dataThread.sync();
    });
  }
}
