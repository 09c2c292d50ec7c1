import { CORE_ID, INVALID_ID, Permission } from '@pipeloom/protocol';
import type { Client } from './client.js';
import type { Global } from './global.js';
import { hide, show } from './registry.js';

export interface Grant {
  /** A global, or INVALID_ID for all those without a grant of their own. */
  readonly id: number;
  readonly permissions: number;
}

/** What one client may do with each global. At first that is nothing. */
export class Permissions {
  readonly #client: Client;
  /** A grant ends with its global, so it never passes to the next holder of the id. */
  readonly #grants = new WeakMap<Global, number>();
  #fallback = 0;

  constructor(client: Client) {
    this.#client = client;
  }

  get fallback(): number {
    return this.#fallback;
  }

  on(global: Global): number {
    return this.#granted(global) & global.kind.permissions;
  }

  /** The table as `getPermissions` pages through it: the fallback, then one row for each id. */
  list(): Grant[] {
    const { registry } = this.#client;
    const own = new Map<number, number>();
    let rows = 0;
    for (const global of registry.all()) {
      const permissions = this.#grants.get(global);
      if (permissions === undefined) continue;
      own.set(global.id, permissions);
      rows = Math.max(rows, global.id + 1);
    }
    const row = (_: unknown, id: number): Grant => ({ id, permissions: own.get(id) ?? Permission.Invalid });
    return [{ id: INVALID_ID, permissions: this.#fallback }, ...Array.from({ length: rows }, row)];
  }

  /** A client can only lower its own rights. Ids that the caller cannot see are passed over. */
  update(grants: readonly Grant[], caller?: Client): void {
    const lowering = caller === this.#client;
    for (const { id, permissions } of grants) {
      if (id === INVALID_ID) {
        this.#setFallback(lowering ? permissions & this.#fallback : permissions);
        continue;
      }
      const global = this.#client.registry.get(id);
      if (!global || (caller && (!caller.canSee(global) || caller.hasNotHeardOf(global)))) continue;
      const before = this.on(global);
      if (lowering) this.#grants.set(global, permissions & this.#granted(global));
      else if (permissions === Permission.Invalid) this.#grants.delete(global);
      else this.#grants.set(global, permissions);
      this.#apply(global, before);
    }
  }

  grantAll(): void {
    this.#setFallback(Permission.All);
  }

  #granted(global: Global): number {
    return this.#grants.get(global) ?? this.#fallback;
  }

  #setFallback(permissions: number): void {
    const before = this.#fallback;
    this.#fallback = permissions;
    if (permissions === before) return;
    for (const global of [...this.#client.registry.all()]) {
      if (!this.#grants.has(global) && !global.isDestroyed)
        this.#apply(global, before & global.kind.permissions);
    }
  }

  /** Brings the client's views and resources in line. It keeps its core and its own client object. */
  #apply(global: Global, before: number): void {
    const client = this.#client;
    const now = this.on(global);
    if ((before ^ now) & Permission.Read) {
      for (const view of client.views) (now & Permission.Read ? show : hide)(view, global);
    }
    if (global.id === CORE_ID || global === client) return;
    for (const resource of global.resources) {
      if (resource.client !== client) continue;
      if (now & Permission.Read) resource.permissions = now;
      else resource.close();
    }
  }
}
