import { type Core, type ExportedNode, streamProps } from '@pipeloom/client';
import { type Closable, type Config, streamProperties } from '@pipeloom/context';
import { dataThread, type Direction } from '@pipeloom/graph';
import { type Dict, type DictInit, dictOf, Hooks } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

export interface ModuleContext {
  /** It stays the caller's. */
  readonly core: Core;
  /** Its `stream.properties` and `stream.rules` apply to the module's nodes. */
  readonly config: Config;
  /** For all nodes of the module. */
  readonly props?: DictInit;
}

/** One loaded module, and the owner of all that it has made. It ends with its connection. */
export class GraphModule extends Hooks<{ failed: [error: Error] }> {
  readonly context: ModuleContext;
  readonly #parts: Closable[] = [];
  readonly #nodes: ExportedNode[] = [];
  #closing: Promise<void> | undefined;
  #failure: Error | undefined;

  constructor(context: ModuleContext) {
    super();
    this.context = context;
    this.own({ close: context.core.on('closed', () => void this.close()) });
  }

  get isClosed(): boolean {
    return this.#closing !== undefined;
  }

  /** The ids of the nodes that it cannot do without. */
  get nodeIds(): (number | undefined)[] {
    return this.#nodes.map(({ id }) => id);
  }

  /** Parts are closed in the reverse of the order in which they were added. */
  own<Part extends Closable>(part: Part): Part {
    if (this.isClosed) void part.close();
    else this.#parts.push(part);
    return part;
  }

  /** Owns a node without which the module ends. That a stream has no target for now is no such loss. */
  need<Node extends ExportedNode>(node: Node): Node {
    this.#nodes.push(node);
    node.listen({
      error: (error) => error.code === 'ENOENT' || this.fail(error),
      closed: (cause) =>
        cause === 'removed' && this.fail(new SystemError('ENOENT', 'one of its nodes was destroyed')),
    });
    return this.own(node);
  }

  /** The properties of one of its audio nodes. Without an application, each has a saved volume of its own. */
  nodeProps(direction: Direction, ...sources: (DictInit | undefined)[]): Dict {
    const { core, config, props } = this.context;
    const own = streamProperties(
      config,
      dictOf({ 'node.virtual': true, 'node.linger': true }, ...sources, props),
    );
    return dictOf(streamProps(core, direction, 'Audio', own), {
      'application.name': own.get('application.name') ?? null,
    });
  }

  async ready(): Promise<void> {
    await Promise.all(this.#nodes.map((node) => node.bound())).catch((error: unknown) => {
      throw this.#failure ?? error;
    });
    await dataThread.sync();
    if (this.#failure) throw this.#failure;
  }

  fail(error: Error): void {
    if (this.isClosed) return;
    this.#failure = error;
    void this.close();
    this.emit('failed', error);
  }

  close(): Promise<void> {
    return (this.#closing ??= Promise.all(
      this.#parts
        .splice(0)
        .reverse()
        .map(async (part) => part.close()),
    ).then(() => undefined));
  }
}
