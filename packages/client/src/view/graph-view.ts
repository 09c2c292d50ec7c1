import type { Args, Registry } from '@pipeloom/protocol';
import { dictInt, Hooks } from '@pipeloom/spa';
import type { Core } from '../core/core.js';
import type { Proxy } from '../core/proxy.js';
import type { MetadataChange } from '../metadata/store.js';
import { Groups } from './groups.js';
import {
  SPECS,
  type Change,
  type Follow,
  type Global,
  type GlobalOf,
  type Kind,
  type Specs,
} from './objects.js';
import { Tracker, type TrackerOwner } from './tracker.js';

export interface GraphViewEvents {
  /** Comes once the object's info and followed params are here, in the order of the registry. */
  added: [object: Global];
  changed: [object: Global, change: Change];
  /** The object is no longer in the view, and keeps its last contents. */
  removed: [object: Global];
  /** A change in a Metadata object that has been added. */
  metadata: [object: GlobalOf<'Metadata'>, change: MetadataChange];
  /** Follows each batch of the events above: the moment to act on all of them at once. */
  updated: [];
}

/** An object needs the round that is under way, one for its info and one for its params. */
const ROUNDS_TO_SETTLE = 3;

const LINK_ENDS = ['link.output.node', 'link.output.port', 'link.input.node', 'link.input.port'];

/**
 * A live copy of the daemon's objects. It works in rounds: ask for what is stale, make a round trip, then
 * tell what has changed. So a burst of changes costs few messages, and no listener sees half an object.
 */
export class GraphView extends Hooks<GraphViewEvents> {
  readonly core: Core;
  readonly registry: Proxy<typeof Registry>;

  readonly #follow: Follow;
  readonly #shown = new Map<number, Tracker>();
  readonly #byKind = new Groups<Kind, Tracker>();
  /** The ports and the links of each node, and the links of each port, by its id. */
  readonly #ports = new Groups<number, Tracker>();
  readonly #links = new Groups<number, Tracker>();
  /** Not yet added, oldest first. */
  readonly #arriving = new Map<number, Tracker>();
  readonly #touched = new Set<Tracker>();
  #round: Promise<void> | undefined;

  /** Every global is listed. Those of the kinds in `follow` are also bound. */
  constructor(core: Core, follow: Follow = {}) {
    super();
    this.core = core;
    this.#follow = follow;
    this.registry = core.getRegistry();
    this.registry.listen({
      global: (global) => this.#add(global),
      globalRemove: ({ id }) => this.#remove(id),
    });
  }

  /** Makes a view and waits until it is complete. */
  static async open(core: Core, follow: Follow = {}): Promise<GraphView> {
    const view = new GraphView(core, follow);
    await view.settled();
    return view;
  }

  /** Resolves once the view shows all that the daemon has done so far, params included. */
  async settled(): Promise<void> {
    await this.core.sync();
    for (let rounds = 0; this.#round && rounds < ROUNDS_TO_SETTLE; rounds++) await this.#round;
    if (this.core.endReason) throw this.core.endReason;
  }

  get(id: number | undefined): Global | undefined;
  get<K extends Kind>(id: number | undefined, kind: K): GlobalOf<K> | undefined;
  get(id: number | undefined, kind?: Kind): unknown {
    const tracker = this.#shown.get(id ?? -1);
    return kind === undefined || tracker?.kind === kind ? tracker : undefined;
  }

  /** The objects, oldest first. */
  all(): Global[];
  all<K extends Kind>(kind: K): GlobalOf<K>[];
  all(kind?: Kind): unknown[] {
    return kind === undefined ? [...this.#shown.values()] : this.#byKind.get(kind);
  }

  /** The ports of a node, oldest first. Ports need not be followed for this. */
  portsOf(nodeId: number): GlobalOf<'Port'>[] {
    return this.#ports.get(nodeId).map((tracker) => tracker.global as GlobalOf<'Port'>);
  }

  /** The links at a node or a port, oldest first. Links need not be followed for this. */
  linksOf(id: number): GlobalOf<'Link'>[] {
    return this.#links.get(id).map((tracker) => tracker.global as GlobalOf<'Link'>);
  }

  /** The Metadata object of a name, such as 'default' or 'settings'. */
  metadata(name: string): GlobalOf<'Metadata'> | undefined {
    return this.all('Metadata').find(({ props }) => props.get('metadata.name') === name);
  }

  /** Resolves with the first truthy result of `find`, which is asked now and after each batch of changes. */
  until<Found>(find: () => Found | undefined | false): Promise<Found> {
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(this.core.endReason ?? new Error('the view is closed'));
      const check = (): void => {
        const found = find();
        if (!found) return;
        stops.forEach((stop) => stop());
        resolve(found);
      };
      const stops = [this.on('updated', check), this.registry.hooks.on('closed', fail)];
      check();
      if (this.registry.isClosed) fail();
    });
  }

  /** A proxy of the caller's own, whether or not the kind is followed. */
  bind<K extends Exclude<Kind, 'Other'>>(object: { readonly kind: K; readonly id: number }): Proxy<Specs[K]> {
    const spec = SPECS[object.kind] as Specs[K];
    const proxy = this.core.newProxy(spec);
    this.registry.call('bind', { id: object.id, type: spec.type, version: spec.version, newId: proxy.id });
    return proxy;
  }

  /** Destroys a global, whoever made it. Rejects if it is not there or the right to do so is missing. */
  destroy(id: number): Promise<void> {
    return this.registry.request('destroy', { id });
  }

  /** Stops following, without `removed` events. The connection stays open. */
  close(): void {
    for (const { proxy } of [...this.#shown.values(), ...this.#arriving.values()]) proxy?.destroy();
    this.registry.destroy();
    this.clear();
  }

  readonly #owner: TrackerOwner = {
    touched: (tracker) => this.#touch(tracker),
    metadata: (tracker, change) => {
      if (this.#shown.get(tracker.id) !== tracker) return;
      this.emit('metadata', tracker.global as GlobalOf<'Metadata'>, change);
      this.#touch();
    },
  };

  #add(global: Args<typeof Registry.events.global>): void {
    // A change of permissions may announce a global again.
    if (this.#shown.has(global.id) || this.#arriving.has(global.id)) return;
    const tracker = new Tracker(global);
    const { kind, id } = tracker;
    if (kind !== 'Other' && this.#follow[kind] && !this.core.exportedIds.has(id)) {
      tracker.follow(this.bind({ kind, id }), this.#follow[kind], this.#owner);
    }
    this.#arriving.set(id, tracker);
    this.#touch(tracker);
  }

  #remove(id: number): void {
    const tracker = this.#shown.get(id) ?? this.#arriving.get(id);
    if (!tracker) return;
    this.#arriving.delete(id);
    this.#touched.delete(tracker);
    this.#touch();
    // The daemon removes the proxy by itself, unless the object was merely hidden from this client.
    void this.#round?.then(() => tracker.proxy?.destroy());
    if (!this.#shown.delete(id)) return;
    this.#index(tracker, 'delete');
    this.emit('removed', tracker.global);
  }

  #index(tracker: Tracker, action: 'add' | 'delete'): void {
    const idAt = (key: string): number => dictInt(tracker.globalProps, key) ?? -1;
    this.#byKind[action](tracker.kind, tracker);
    if (tracker.kind === 'Port') this.#ports[action](idAt('node.id'), tracker);
    if (tracker.kind === 'Link') for (const key of LINK_ENDS) this.#links[action](idAt(key), tracker);
  }

  #touch(tracker?: Tracker): void {
    if (tracker) this.#touched.add(tracker);
    this.#round ??= this.#runRound();
  }

  async #runRound(): Promise<void> {
    // The rest of the messages that were read together belong to this round too.
    await Promise.resolve();
    const batch = [...this.#touched];
    this.#touched.clear();
    const finishers = batch.map((tracker) => tracker.startRound());
    // A lost connection is the core's to report.
    const answered = await this.core.sync().then(
      () => !this.registry.isClosed,
      () => false,
    );
    this.#round = undefined;
    if (!answered) return;
    finishers.forEach((finish) => finish());
    const live = batch.filter(
      (tracker) => (this.#shown.get(tracker.id) ?? this.#arriving.get(tracker.id)) === tracker,
    );
    // The info that came during this round is reported now, so it needs no further round unless params do.
    for (const tracker of live) {
      if (tracker.needsRound) this.#touched.add(tracker);
      else this.#touched.delete(tracker);
    }
    if (this.#touched.size > 0) this.#touch();
    this.#report(live);
  }

  #report(batch: readonly Tracker[]): void {
    for (const tracker of batch) {
      const change = this.#shown.has(tracker.id) && tracker.takeChange();
      if (change) this.emit('changed', tracker.global, change);
    }
    const added: Tracker[] = [];
    for (const tracker of this.#arriving.values()) {
      if (!tracker.isComplete) break;
      this.#arriving.delete(tracker.id);
      // A failed bind means that the object is gone, and its removal is on the way.
      if (tracker.proxy?.isClosed) continue;
      tracker.takeChange();
      this.#shown.set(tracker.id, tracker);
      this.#index(tracker, 'add');
      added.push(tracker);
    }
    for (const tracker of added) this.emit('added', tracker.global);
    this.emit('updated');
  }
}
