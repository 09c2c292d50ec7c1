import type { Global, GlobalOf } from '@pipeloom/client';
import { UNSET } from '@pipeloom/pulse-protocol';
import { type AudioFormat, declareKey, dictInt, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { formatOf, linkEnd } from './node-state.js';
import type { DeviceKind, Remote, GraphNode } from './remote.js';
import { deviceName, identityOf, isMonitor, nodeName, type NodeRole, type Role, rolesOf } from './roles.js';

const PRIORITY = declareKey('object', 'priority.session', kind.integer());

export type ObjectOf<R extends Role> = GlobalOf<
  R extends NodeRole ? 'Node' : R extends 'card' ? 'Device' : R extends 'client' ? 'Client' : 'Module'
>;

/** A rebuilt stream names the index that its client knows. */
export const FORMER_INDEX_KEY = 'pulse.former-index';

/**
 * The objects of a graph under their Pulse indexes. An index is the object's serial, as on PipeWire. A new
 * daemon counts from 0 again, so then those who come back keep their index and the rest count on from there.
 */
export class Catalog {
  readonly remote: Remote;
  readonly #usual: Omit<AudioFormat, 'rate'>;
  readonly #base: number;
  readonly #former = new Map<string | undefined, number>();
  readonly #indexes = new Map<Global, number>();
  readonly #roles = new Map<Role, Map<number, Global>>();
  /** By `input ID` and `output ID`. A sink may have thousands of links, so they are not searched. */
  readonly #linkCounts = new Map<string, number>();
  #highest: number;

  /** @param usual What stands in where a node leaves its format open. */
  constructor(remote: Remote, usual: Omit<AudioFormat, 'rate'>, earlier?: Catalog) {
    this.remote = remote;
    this.#usual = usual;
    this.#base = this.#highest = earlier ? earlier.#highest + 1 : 0;
    for (const [object, index] of earlier ? earlier.#indexes : [])
      this.#former.set(identityOf(object), index);
    this.#former.delete(undefined);
    for (const object of remote.view.all()) this.#add(object);
    remote.view.listen({
      added: (object) => this.#add(object),
      removed: (object) => this.#remove(object),
      changed: (object, { props }) => props && this.#file(object),
    });
  }

  get defaultFormat(): AudioFormat {
    const { format, positions } = this.#usual;
    return { format, positions, rate: this.remote.clockRate };
  }

  /** Undefined if the node has no format of audio. */
  formatOf(node: GraphNode): AudioFormat | undefined {
    return formatOf(node, this.defaultFormat);
  }

  indexOf(object: Global | undefined): number {
    return (object && this.#indexes.get(object)) ?? UNSET;
  }

  /** The index of the object whose id is in a property, such as `client.id`. */
  indexNamedBy(object: Global, key: string): number {
    return this.indexOf(this.remote.view.get(dictInt(object.props, key)));
  }

  all<R extends Role>(role: R): ObjectOf<R>[] {
    return [...this.#withRole(role).values()] as ObjectOf<R>[];
  }

  get<R extends Role>(role: R, index: number): ObjectOf<R> | undefined {
    return this.#withRole(role).get(index) as ObjectOf<R> | undefined;
  }

  require<R extends Role>(role: R, index: number): ObjectOf<R> {
    return this.get(role, index) ?? notFound(role, index);
  }

  /** Whether the object stands for one that an earlier daemon had. */
  hasReturned(object: Global): boolean {
    return this.indexOf(object) < this.#base;
  }

  isLinked(node: GraphNode, end: 'input' | 'output'): boolean {
    return this.#linkCounts.has(`${end} ${node.id}`);
  }

  /** The session manager's choice. While it has made none, the device with the highest priority. */
  defaultDevice(kind: DeviceKind): GraphNode | undefined {
    const name = this.remote.defaultName(kind);
    const rank = (node: GraphNode): number =>
      (PRIORITY.read(node.props) ?? 0) - (isMonitor(node, kind) ? 1e6 : 0);
    const devices = this.all(kind);
    return devices.find((node) => nodeName(node) === name) ?? devices.sort((a, b) => rank(b) - rank(a))[0];
  }

  /** Finds a sink or a source by index, by name, by an index in the name, or by a name like @DEFAULT_SINK@. */
  findDevice(kind: DeviceKind, index: number, name: string | undefined): GraphNode | undefined {
    if (name === undefined)
      return index === UNSET || index === 0 ? this.defaultDevice(kind) : this.get(kind, index);
    if (name === '' || name === `@DEFAULT_${kind.toUpperCase()}@`) return this.defaultDevice(kind);
    if (name === '@DEFAULT_MONITOR@' && kind === 'source') return this.defaultDevice('sink');
    const named = this.all(kind).find((node) => deviceName(node, kind) === name);
    return named ?? (/^\d+$/.test(name) ? this.findDevice(kind, Number(name), undefined) : undefined);
  }

  requireDevice(kind: DeviceKind, index: number, name: string | undefined): GraphNode {
    if (index !== UNSET && name) throw new SystemError('EINVAL', `a ${kind} has both an index and a name`);
    return this.findDevice(kind, index, name) ?? notFound(kind, name ?? index);
  }

  requireCard(index: number, name: string | undefined): ObjectOf<'card'> {
    if (name === undefined) return this.require('card', index);
    const named = this.all('card').find((card) => card.props.get('device.name') === name);
    return named ?? this.get('card', Number(name)) ?? notFound('card', name);
  }

  #withRole(role: Role): Map<number, Global> {
    const objects = this.#roles.get(role) ?? new Map<number, Global>();
    this.#roles.set(role, objects);
    return objects;
  }

  #add(object: Global): void {
    if (object.kind === 'Link') this.#countLink(object, 1);
    else this.#file(object);
  }

  #remove(object: Global): void {
    if (object.kind === 'Link') this.#countLink(object, -1);
    for (const objects of this.#roles.values()) objects.delete(this.indexOf(object));
    this.#indexes.delete(object);
  }

  #file(object: Global): void {
    const roles = rolesOf(object);
    if (roles.length > 0 && !this.#indexes.has(object)) this.#indexes.set(object, this.#newIndex(object));
    const index = this.indexOf(object);
    for (const [role, objects] of this.#roles) if (!roles.includes(role)) objects.delete(index);
    for (const role of roles) this.#withRole(role).set(index, object);
  }

  #newIndex(object: Global): number {
    const identity = identityOf(object);
    const rebuilt =
      object.kind === 'Node' && this.remote.isOurs(object) && dictInt(object.props, FORMER_INDEX_KEY);
    const index = rebuilt || (this.#former.get(identity) ?? this.#base + object.serial);
    this.#former.delete(identity);
    this.#highest = Math.max(this.#highest, index);
    return index;
  }

  #countLink(link: GlobalOf<'Link'>, change: 1 | -1): void {
    for (const end of ['input', 'output'] as const) {
      const key = `${end} ${linkEnd(link, end)}`;
      const count = (this.#linkCounts.get(key) ?? 0) + change;
      if (count > 0) this.#linkCounts.set(key, count);
      else this.#linkCounts.delete(key);
    }
  }
}

export function notFound(what: string, key: string | number | undefined): never {
  throw new SystemError('ENOENT', `there is no ${what} '${key ?? ''}'`);
}
