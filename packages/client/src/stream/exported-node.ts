import { logger, printable } from '@pipeloom/context';
import { dataThread, type MediaNode } from '@pipeloom/graph';
import { ClientNode, type Handlers, INVALID_ID } from '@pipeloom/protocol';
import { Hooks, ParamId } from '@pipeloom/spa';
import { messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import type { Core } from '../core/core.js';
import type { Proxy } from '../core/proxy.js';
import { nodeCalls } from './node-calls.js';
import { nodeUpdate, portRemoval, portUpdate } from './node-updates.js';

export interface ExportedNodeEvents {
  /** From the node, the daemon or the session manager, which sends ENOENT when it finds no target. */
  error: [error: SystemError];
  /** `removed`: someone has destroyed the node. `disconnected`: the connection has ended. */
  closed: [cause: 'destroyed' | 'removed' | 'disconnected'];
}

const log = logger('pw.node');
const coresThatWait = new WeakSet<Core>();

/** Shows a node of this process to the daemon, and owns it from then on. */
export class ExportedNode<Node extends MediaNode = MediaNode> extends Hooks<ExportedNodeEvents> {
  readonly node: Node;
  readonly proxy: Proxy<typeof ClientNode>;
  #active: boolean;
  #hasTransport = false;
  #released: Promise<void> | undefined;

  /** @param active whether it may be scheduled at once */
  constructor(core: Core, node: Node, active = true) {
    super();
    this.node = node;
    this.#active = active;
    try {
      this.proxy = core.createObject('client-node', ClientNode, node.info.props);
    } catch (error) {
      void node.close();
      throw error;
    }
    // The daemon frees memory and starts peers once it has the answer to its ping.
    if (!coresThatWait.has(core)) core.holdPong(() => (dataThread.busy ? dataThread.sync() : undefined));
    coresThatWait.add(core);
    this.#followDaemon(core);
    this.#followNode();
  }

  /** The node's id in the registry, once the daemon has told it. */
  get id(): number | undefined {
    return this.proxy.globalId;
  }

  get isClosed(): boolean {
    return this.proxy.isClosed;
  }

  /** Resolves with the node's id. */
  bound(): Promise<number> {
    return this.proxy.bound();
  }

  /** An inactive node keeps its links, but is not scheduled. */
  setActive(active: boolean): void {
    if (active !== this.#active && this.#hasTransport) this.proxy.call('setActive', { active });
    this.#active = active;
  }

  /** Resolves once the data thread has let go of the node. */
  close(): Promise<void> {
    this.proxy.destroy();
    return this.#released ?? Promise.resolve();
  }

  #followDaemon(core: Core): void {
    const { proxy, node } = this;
    const calls = nodeCalls(node, core.memory, () => proxy.globalId ?? INVALID_ID);
    const setParam: typeof calls.setParam = (args) => {
      try {
        calls.setParam(args);
      } catch (error) {
        // PipeWire's daemon does not tell the caller. It keeps the error, and fails the node's next change of state.
        if (args.id !== ParamId.Props || core.info?.props.get('core.implementation') === 'pipeloom')
          throw error;
        const name = node.info.props.get('node.name') ?? 'a node';
        log.warn(printable(`${name} has refused Props: ${messageOf(error)}`));
      }
    };
    const guarded = Object.entries({ ...calls, setParam }).map(([name, call]) => [
      name,
      (args: never): void => {
        try {
          call(args);
        } catch (error) {
          this.#tellDaemon(error, `${name} failed: ${messageOf(error)}`, proxy.lastSeq);
        }
      },
    ]);
    proxy.listen(Object.fromEntries(guarded) as Handlers<typeof ClientNode.events>);
    proxy.listen({
      transport: () => {
        this.#hasTransport = true;
        if (this.#active) proxy.call('setActive', { active: true });
      },
    });
    proxy.hooks.listen({
      error: (error) => this.emit('error', error),
      closed: (cause) => {
        this.#released = node.close();
        this.emit('closed', cause);
        this.clear();
      },
    });
  }

  #followNode(): void {
    const { proxy, node } = this;
    proxy.call('update', nodeUpdate(node.info, { props: true, params: [...node.info.params.keys()] }));
    for (const port of node.ports()) proxy.call('portUpdate', portUpdate(port));
    node.on('info', (change) => proxy.call('update', nodeUpdate(node.info, change)));
    node.on('port', (port) => proxy.call('portUpdate', portUpdate(port)));
    node.on('portRemoved', (direction, id) => proxy.call('portUpdate', portRemoval(direction, id)));
    node.on('event', (event) => proxy.call('event', { event }));
    node.on('error', (error) => {
      this.#tellDaemon(error, error.message);
      this.emit('error', SystemError.fromResult(resultOf(error), error.message));
    });
  }

  #tellDaemon(error: unknown, message: string, seq = 0): void {
    const { core, id } = this.proxy;
    core.proxy.call('error', { id, seq, res: resultOf(error), message });
  }
}
