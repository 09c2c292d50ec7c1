import type { Args, InterfaceSpec, MessageSpec } from '@pipeloom/protocol';
import { type Dict, dictOf, dictPick, Hooks } from '@pipeloom/spa';
import { contain } from '../contain.js';
import type { Client } from './client.js';
import type { Registry } from './registry.js';
import type { Resource } from './resource.js';

export interface GlobalKind {
  readonly spec: InterfaceSpec;
  /** The rights that make sense on it. */
  readonly permissions: number;
  /** The properties that the registry lists. */
  readonly keys: readonly string[];
}

/** An object that clients can find in the registry and bind to. It is listed from `publish` on. */
export abstract class Global {
  readonly registry: Registry;
  readonly kind: GlobalKind;
  readonly id: number;
  /** Never reused. It is also the registry's generation from which on the id means this object. */
  readonly serial: number;
  readonly resources: Set<Resource> = new Set();
  readonly lifetime: Hooks<{ destroyed: [] }> = new Hooks();
  props: Dict;
  #listed: Dict | undefined;
  #destroyed = false;

  protected constructor(registry: Registry, kind: GlobalKind, props: Dict) {
    this.registry = registry;
    this.kind = kind;
    ({ id: this.id, serial: this.serial } = registry.reserve());
    this.props = dictOf(props, { 'object.id': this.id, 'object.serial': this.serial });
  }

  get isDestroyed(): boolean {
    return this.#destroyed;
  }

  get isPublished(): boolean {
    return this.#listed !== undefined;
  }

  /** As the registry tells them. They do not change once it is published. */
  get globalProps(): Dict {
    return this.#listed ?? dictOf({ 'object.serial': this.serial }, dictPick(this.props, this.kind.keys));
  }

  publish(): void {
    if (this.#listed || this.#destroyed) return;
    this.#listed = this.globalProps;
    this.registry.add(this);
  }

  bind(client: Client, id: number, version: number, permissions: number): Resource {
    const resource = client.addResource(id, version, permissions);
    this.resources.add(resource);
    resource.hooks.on('closed', () => this.resources.delete(resource));
    resource.announce(this);
    this.attach(resource);
    return resource;
  }

  destroy(): void {
    if (this.#destroyed) return;
    this.#destroyed = true;
    // Its owner may have many more to destroy, and may be doing so from a timer.
    const what = `destroying object ${this.id} (${this.kind.spec.type})`;
    contain(what, () => this.teardown?.());
    for (const resource of this.resources) contain(what, () => resource.close());
    contain(what, () => this.lifetime.emit('destroyed'));
    this.registry.remove(this);
  }

  protected broadcast<M extends MessageSpec>(spec: M, args: Args<M>): void {
    for (const resource of this.resources) resource.send(spec, args);
  }

  /** Serves a new resource's methods and sends it the present state. */
  protected abstract attach(resource: Resource): void;

  /** Lets go of what it owns, while its id is still its own. */
  protected teardown?(): void;
}
