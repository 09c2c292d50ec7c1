import type { Global } from '@pipeloom/client';
import { type EventTypeName, type FacilityName, UNSET } from '@pipeloom/pulse-protocol';
import { dictInt, ParamId } from '@pipeloom/spa';
import type { Catalog } from './catalog.js';
import { deviceOf, linkEnd } from './node-state.js';
import { type Role, rolesOf } from './roles.js';

export type Announce = (facility: FacilityName, type: EventTypeName, index: number) => void;

/** What subscribers have been told of an object. The parts are compared by identity. */
interface Told {
  readonly role: Role;
  readonly index: number;
  readonly parts: readonly unknown[];
}

/** Turns changes of the graph into subscription events, one for each object and batch. */
export class Announcer {
  readonly #announce: Announce;
  #told = new Map<Global, readonly Told[]>();
  #defaults = '';

  constructor(announce: Announce) {
    this.#announce = announce;
  }

  /** Starts on a graph. What an earlier one had too is reported as changed, not as gone and new. */
  follow(catalog: Catalog): void {
    const { view } = catalog.remote;
    const before = [...this.#told.values()].flat();
    this.#told = new Map(view.all().map((object) => [object, describe(catalog, object)]));
    for (const [object, told] of this.#told) if (told.length === 0) this.#told.delete(object);
    this.#compare(before, [...this.#told.values()].flat());
    this.#checkDefaults(catalog);

    const touched = new Set<Global | undefined>();
    const touch = (object: Global): void => {
      touched.add(object);
      for (const id of affectedBy(catalog, object)) touched.add(view.get(id));
    };
    view.listen({
      added: touch,
      changed: touch,
      removed: touch,
      metadata: touch,
      updated: () => {
        const objects = [...touched].filter((object) => object !== undefined);
        touched.clear();
        for (const object of objects) this.#update(catalog, object);
        const mayMoveDefault = (object: Global): boolean =>
          object.kind === 'Metadata' || rolesOf(object).includes('source');
        if (objects.some(mayMoveDefault)) this.#checkDefaults(catalog);
      },
    });
  }

  #update(catalog: Catalog, object: Global): void {
    const now = catalog.remote.has(object) ? describe(catalog, object) : [];
    this.#compare(this.#told.get(object) ?? [], now);
    if (now.length > 0) this.#told.set(object, now);
    else this.#told.delete(object);
  }

  #compare(before: readonly Told[], now: readonly Told[]): void {
    const gone = new Map(before.map((told) => [`${told.role} ${told.index}`, told]));
    for (const { role, index, parts } of now) {
      const old = gone.get(`${role} ${index}`);
      gone.delete(`${role} ${index}`);
      if (!old) this.#announce(role, 'new', index);
      else if (parts.some((part, at) => part !== old.parts[at])) this.#announce(role, 'change', index);
    }
    for (const { role, index } of gone.values()) this.#announce(role, 'remove', index);
  }

  #checkDefaults(catalog: Catalog): void {
    const defaults = (['sink', 'source'] as const).map((kind) =>
      catalog.indexOf(catalog.defaultDevice(kind)),
    );
    if (defaults.join() !== this.#defaults) this.#announce('server', 'change', UNSET);
    this.#defaults = defaults.join();
  }
}

/** The ids of the objects whose Pulse view depends on this one. */
function affectedBy(catalog: Catalog, object: Global): number[] {
  if (object.kind === 'Link') return [linkEnd(object, 'input'), linkEnd(object, 'output')];
  if (object.kind !== 'Device') return [];
  const nodes = catalog.all('source').filter((node) => dictInt(node.props, 'device.id') === object.id);
  return nodes.map(({ id }) => id);
}

function describe(catalog: Catalog, object: Global): Told[] {
  const { remote } = catalog;
  const params = (of: Global | undefined, ...ids: number[]): unknown[] => ids.map((id) => of?.params.get(id));
  const cardParams = (card: Global | undefined): unknown[] =>
    params(card, ParamId.EnumProfile, ParamId.Profile, ParamId.EnumRoute, ParamId.Route);
  const partsOf = (role: Role): unknown[] => {
    if (object.kind !== 'Node') return cardParams(object);
    const own = [object.info?.state, ...params(object, ParamId.Format, ParamId.Props)];
    if (role === 'sinkInput' || role === 'sourceOutput') return [...own, deviceOf(remote, object, role)];
    const card = remote.view.get(dictInt(object.props, 'device.id'), 'Device');
    return [...own, catalog.isLinked(object, role === 'sink' ? 'input' : 'output'), ...cardParams(card)];
  };
  const index = catalog.indexOf(object);
  return rolesOf(object).map((role) => ({ role, index, parts: [object.props, ...partsOf(role)] }));
}
