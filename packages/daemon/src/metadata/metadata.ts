import { type MetadataChange, MetadataStore } from '@pipeloom/client';
import { Metadata as Spec, Permission } from '@pipeloom/protocol';
import { declareKey, type Dict, dictOf, Hooks, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from '../core/client.js';
import { Global } from '../core/global.js';
import type { Registry } from '../core/registry.js';
import type { Resource } from '../core/resource.js';
import { enforce, Limits } from '../limits.js';

const NAME = declareKey('object', 'metadata.name', kind.text);

const KIND = {
  spec: Spec,
  permissions: Permission.All,
  keys: ['module.id', 'factory.id', 'client.id', 'metadata.name'],
};

/**
 * Keys and values about globals. Where a client implements it, changes are that client's to make, and the daemon
 * keeps a copy to answer from: no reader then depends on that client being awake.
 */
export class Metadata extends Global {
  readonly hooks: Hooks<{ changed: [change: MetadataChange] }> = new Hooks();
  readonly #store = new MetadataStore();
  readonly #implementer: Resource | undefined;
  readonly #stopWatching: () => void;
  /** What each subject's entries count against the limits. */
  readonly #usage = new Map<number, { entries: number; bytes: number }>();
  readonly #total = { entries: 0, bytes: 0 };

  constructor(registry: Registry, props: Dict, implementer?: Resource) {
    super(registry, KIND, dictOf({ [NAME.name]: 'default' }, props));
    this.#implementer = implementer;
    this.#stopWatching = registry.hooks.on('removed', ({ id }) => this.#forget(id));
    implementer?.serve(Spec.events, {
      property: (change) => {
        if (registry.get(change.subject)) this.apply(change);
      },
    });
  }

  /** Stores a change, and tells those who may see its subject. */
  apply(request: MetadataChange): void {
    this.#account(request);
    const change = this.#store.apply(request);
    if (!change) return;
    for (const resource of this.resources) this.#tell(resource, change);
    this.hooks.emit('changed', change);
  }

  protected attach(resource: Resource): void {
    const { client } = resource;
    const mayEdit = (subject: Global): boolean => (client.permissionsOn(subject) & Permission.Metadata) !== 0;
    resource.serve(Spec.methods, {
      setProperty: (change) => {
        if (!mayEdit(this.registry.find(client, change.subject))) {
          throw new SystemError('EACCES', `no permission to set metadata on ${change.subject}`);
        }
        this.#request(client, change);
      },
      clear: () => {
        for (const subject of [...this.#usage.keys()]) {
          const global = this.registry.get(subject);
          if (global && mayEdit(global)) this.#request(client, clearing(subject));
        }
      },
    });
    for (const entry of this.#store.entries()) this.#tell(resource, entry);
  }

  protected override teardown(): void {
    this.#stopWatching();
  }

  #request(client: Client, change: MetadataChange): void {
    const implementer = this.#implementer;
    if (!implementer) return this.apply(change);
    this.#account(change, 'check');
    implementer.send(Spec.methods.setProperty, change);
    client.awaitEffect(implementer.roundTrip(), implementer.client);
  }

  #tell(resource: Resource, change: MetadataChange): void {
    const subject = this.registry.get(change.subject);
    if (!subject || resource.client.canSee(subject)) resource.send(Spec.events.property, change);
  }

  /** The next global with this id must not inherit anything. */
  #forget(subject: number): void {
    if (!this.#usage.has(subject)) return;
    this.apply(clearing(subject));
    this.#implementer?.send(Spec.methods.setProperty, clearing(subject));
  }

  /** Throws past a limit. */
  #account({ subject, key, type, value }: MetadataChange, mode?: 'check'): void {
    const usage = this.#usage.get(subject) ?? { entries: 0, bytes: 0 };
    const old = key === null ? undefined : this.#store.get(subject, key);
    const sizeOf = (text: string | null | undefined): number =>
      typeof text === 'string' ? (key?.length ?? 0) + text.length : 0;
    const entries = key === null ? -usage.entries : Number(value !== null) - Number(old !== undefined);
    const bytes = key === null ? -usage.bytes : sizeOf(value) - sizeOf(old);
    enforce(type?.length ?? 0, Limits.metadataTypeBytes, 'bytes in the type of a metadata entry');
    enforce(sizeOf(value), Limits.paramBytes, 'bytes in one metadata entry');
    enforce(this.#total.entries + entries, Limits.metadataEntries, 'entries in one metadata object');
    enforce(this.#total.bytes + bytes, Limits.metadataBytes, 'bytes in one metadata object');
    if (mode === 'check') return;
    for (const count of [usage, this.#total]) {
      count.entries += entries;
      count.bytes += bytes;
    }
    if (usage.entries > 0) this.#usage.set(subject, usage);
    else this.#usage.delete(subject);
  }
}

function clearing(subject: number): MetadataChange {
  return { subject, key: null, type: null, value: null };
}
