import { connect, type Core, type GlobalOf, type Proxy } from '@pipeloom/client';
import { Device, Node, type Registry } from '@pipeloom/protocol';
import type { Dict, ObjectPod } from '@pipeloom/spa';
import { EFFECT_MS, withDeadline } from './deadline.js';

const IDLE_MS = 2000;

interface Line {
  readonly core: Core;
  readonly registry: Proxy<typeof Registry>;
}

type Target = GlobalOf<'Node'> | GlobalOf<'Device'>;

/**
 * Sends params and commands to nodes and devices, over a connection that is opened for that.
 *
 * The daemon reads nothing more from the sender until the object's owner has answered. On the main connection
 * a stopped program would so hold up every Pulse client, and a node of our own would wait for itself.
 */
export class ControlLine {
  readonly #props: Dict;
  #spare: Line | undefined;
  #idle: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(props: Dict) {
    this.#props = props;
  }

  setParam(target: Target, param: ObjectPod): Promise<void> {
    return this.#use(target, (proxy) => proxy.request('setParam', { id: param.id, flags: 0, param }));
  }

  sendCommand(target: GlobalOf<'Node'>, command: ObjectPod): Promise<void> {
    return this.#use(target, (proxy) => proxy.request('sendCommand', { command }));
  }

  close(): void {
    this.#closed = true;
    this.#dropSpare();
  }

  async #use({ id, kind }: Target, call: (proxy: Proxy<typeof Node>) => Promise<void>): Promise<void> {
    const spare = this.#spare;
    this.#spare = undefined;
    const line = spare?.core.isOpen ? spare : await this.#open();
    try {
      // The two interfaces have `setParam` in common.
      const proxy = line.core.newProxy((kind === 'Node' ? Node : Device) as typeof Node);
      line.registry.call('bind', { id, type: proxy.spec.type, version: proxy.spec.version, newId: proxy.id });
      await withDeadline(call(proxy), EFFECT_MS, `the owner of object ${id}`);
      proxy.destroy();
    } catch (error) {
      line.core.close();
      throw error;
    }
    this.#dropSpare();
    this.#spare = line;
    if (this.#closed) this.#dropSpare();
    else this.#idle = setTimeout(() => this.#dropSpare(), IDLE_MS);
  }

  async #open(): Promise<Line> {
    const core = await connect({ props: this.#props });
    const registry = core.getRegistry();
    await core.sync();
    return { core, registry };
  }

  #dropSpare(): void {
    clearTimeout(this.#idle);
    this.#spare?.core.close();
    this.#spare = undefined;
  }
}
