import { CORE_ID, Permission, Registry as Spec } from '@pipeloom/protocol';
import { Hooks } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { contain } from '../contain.js';
import { IdPool } from '../id-pool.js';
import { enforce, Limits } from '../limits.js';
import type { Client } from './client.js';
import type { Global } from './global.js';
import type { Resource } from './resource.js';

/** All globals, and the clients' views of them. */
export class Registry {
  readonly hooks: Hooks<{ added: [global: Global]; removed: [global: Global] }> = new Hooks();
  readonly #globals = new Map<number, Global>();
  readonly #ids = new IdPool();
  readonly #views = new Set<Resource>();
  #serial = -1;

  /** Goes up with each new global. A client sends back the last that it has seen. */
  get generation(): number {
    return this.#serial;
  }

  /** Throws if `reserve` would. */
  checkRoom(): void {
    enforce(this.#ids.used + 1, Limits.globals, 'objects in the registry');
  }

  reserve(): { id: number; serial: number } {
    this.checkRoom();
    return { id: this.#ids.take(), serial: ++this.#serial };
  }

  add(global: Global): void {
    this.#globals.set(global.id, global);
    for (const view of this.#views) show(view, global);
    this.hooks.emit('added', global);
  }

  remove(global: Global): void {
    if (this.#globals.delete(global.id)) {
      for (const view of this.#views) if (view.client.canSee(global)) hide(view, global);
      contain(`telling that object ${global.id} has gone`, () => this.hooks.emit('removed', global));
    }
    this.#ids.give(global.id);
  }

  get(id: number): Global | undefined {
    return this.#globals.get(id);
  }

  all(): Iterable<Global> {
    return this.#globals.values();
  }

  /** The global that a client means by an id. Throws if it may not see it, or means an earlier holder of the id. */
  find(client: Client, id: number): Global {
    const global = this.#globals.get(id);
    if (!global || !client.canSee(global)) throw new SystemError('ENOENT', `no global ${id}`);
    if (client.hasNotHeardOf(global)) throw new SystemError('ESTALE', `no global ${id} any more`);
    return global;
  }

  /** Makes a resource a view: it is told of each global that its client may see. */
  serve(view: Resource): void {
    const { client } = view;
    this.#views.add(view);
    client.views.add(view);
    view.hooks.on('closed', () => [this.#views, client.views].forEach((views) => views.delete(view)));
    view.serve(Spec.methods, {
      bind: ({ id, type, version, newId }) =>
        client.makeObject(newId, () => this.#bind(client, id, type, version, newId)),
      destroy: ({ id }) => {
        const global = this.find(client, id);
        if (id === CORE_ID || !(client.permissionsOn(global) & Permission.Execute)) {
          throw new SystemError('EPERM', `no permission to destroy ${id}`);
        }
        global.destroy();
      },
    });
    for (const global of this.#globals.values()) show(view, global);
  }

  #bind(client: Client, id: number, type: string, version: number, newId: number): void {
    const global = this.find(client, id);
    const { spec } = global.kind;
    if (spec.type !== type) throw new SystemError('ENOSYS', `no interface ${type}`);
    if (version > spec.version) {
      throw new SystemError('EPROTO', `id ${newId}: interface version ${spec.version} < ${version}`);
    }
    global.bind(client, newId, version, client.permissionsOn(global));
  }
}

export function show(view: Resource, global: Global): void {
  const permissions = view.client.permissionsOn(global);
  if (!(permissions & Permission.Read)) return;
  const { type, version } = global.kind.spec;
  view.send(Spec.events.global, { id: global.id, permissions, type, version, props: global.globalProps });
}

export function hide(view: Resource, global: Global): void {
  view.send(Spec.events.globalRemove, { id: global.id });
}
