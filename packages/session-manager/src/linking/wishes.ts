import type { ExportedMetadata } from '@pipeloom/client';
import { kind, formatPosition, Hooks } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import type { Settings } from '../config/settings.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { NodeTable } from '../nodes/node-table.js';

const TARGET = policyKey('target.object', kind.text);
const OLD_TARGET = policyKey('node.target', kind.text);
const DONT_MOVE = policyKey('node.dont-move', kind.boolean);

/** Where someone wants a stream to be. */
export interface Wish {
  /** Serials, names or paths, to try in order. With none, the stream follows the default. */
  readonly handles: readonly string[];
  readonly source: 'move' | 'saved' | 'rule' | 'client';
  /** For explanations. */
  readonly reason: string;
}

export interface WishesEvents {
  changed: [stream: ManagedNode];
  /** The user has moved a stream: to the device of this name, or else to something that cannot be remembered. */
  moved: [stream: ManagedNode, deviceName: string | undefined];
}

/** In metadata, either of these says that a stream has no target of its own. */
const NO_TARGET = ['-1', '4294967295'];

const MOVED = "it was moved there (target.object in the 'default' metadata)";

/** Gathers each stream's wish from the `default` metadata, saved state, rules and its own properties. */
export class Wishes extends Hooks<WishesEvents> {
  readonly #metadata: ExportedMetadata;
  readonly #nodes: NodeTable;
  readonly #settings: Settings;
  /** These win over properties. They keep a device's name too, as its serial is new when it comes back. */
  readonly #moves = new WeakMap<ManagedNode, Wish>();

  constructor(metadata: ExportedMetadata, nodes: NodeTable, settings: Settings) {
    super();
    this.#metadata = metadata;
    this.#nodes = nodes;
    this.#settings = settings;
    metadata.on('changed', ({ subject, key }) => {
      const stream = nodes.get(subject);
      if (stream?.isStream && [null, 'target.object', 'target.node'].includes(key)) this.#readMove(stream);
    });
    nodes.listen({
      // A client may move its stream before the view shows it.
      added: (node) => node.isStream && this.#writtenTarget(node) !== undefined && this.#readMove(node),
      removed: (node) => metadata.set(node.id, null, null),
    });
  }

  of(stream: ManagedNode): Wish | undefined {
    return (this.isMovable(stream) ? this.#moves.get(stream) : undefined) ?? this.#inProps(stream);
  }

  isMovable(stream: ManagedNode): boolean {
    return this.#settings.get('linking.allow-moving-streams') && !stream.flag(DONT_MOVE);
  }

  /** Whether a move is on record that the stream's properties forbid. */
  isMoveIgnored(stream: ManagedNode): boolean {
    return this.#moves.has(stream) && !this.isMovable(stream);
  }

  /** Sends a stream where the user last put one of its application, unless it has a target. */
  restore(stream: ManagedNode, deviceNames: readonly string[]): void {
    if (this.of(stream)) return;
    const reason = 'a stream of this application was moved there before (saved state)';
    this.#moves.set(stream, { handles: deviceNames, source: 'saved', reason });
  }

  /** Takes over a move that an earlier session manager knew of. */
  adopt(stream: ManagedNode, handles: readonly string[]): void {
    this.#moves.set(stream, { handles, source: 'move', reason: MOVED });
    if (handles.length === 0) this.followDefault(stream);
  }

  /** From now on, the target in the stream's properties does not count. */
  followDefault(stream: ManagedNode): void {
    this.#moves.set(stream, { handles: [], source: 'move', reason: 'it follows the default' });
    this.#metadata.set(stream.id, 'target.node', '-1', 'Spa:Id');
  }

  /** Shows in the metadata that a move has been granted, with the serial that its target has now. */
  publish(stream: ManagedNode, target: ManagedNode): void {
    if (this.#moves.get(stream) !== this.of(stream) || !this.#moves.has(stream)) return;
    this.#metadata.set(stream.id, 'target.object', String(target.serial), 'Spa:Id');
  }

  #writtenTarget({ id }: ManagedNode): string | undefined {
    const nodeId = this.#metadata.get(id, 'target.node');
    return this.#metadata.get(id, 'target.object') ?? (nodeId && this.#handleOfId(nodeId));
  }

  #readMove(stream: ManagedNode): void {
    const handle = this.#writtenTarget(stream);
    const isNamed = handle !== undefined && !NO_TARGET.includes(handle);
    const device = isNamed ? this.#nodes.find(handle).find((node) => !node.isStream) : undefined;
    const handles = isNamed ? [...new Set([handle, device?.name || handle])] : [];
    if (handle === undefined) this.#moves.delete(stream);
    else this.#moves.set(stream, { handles, source: 'move', reason: MOVED });
    if (this.isMovable(stream)) this.emit('moved', stream, device?.name);
    this.emit('changed', stream);
  }

  #inProps({ props, ruled }: ManagedNode): Wish | undefined {
    const { name: key, read } = TARGET.read(props) ? TARGET : OLD_TARGET;
    const text = read(props);
    if (!text || NO_TARGET.includes(text)) return undefined;
    const handles = [key === OLD_TARGET.name ? this.#handleOfId(text) : text];
    const origin = ruled.origins.get(key);
    return origin
      ? { handles, source: 'rule', reason: `the rule at ${formatPosition(origin)} sets ${key} = ${text}` }
      : { handles, source: 'client', reason: `the client set ${key} = ${text}` };
  }

  /** The older keys hold a node's id where `target.object` holds its serial. */
  #handleOfId(text: string): string {
    if (!/^\d+$/.test(text) || NO_TARGET.includes(text)) return text;
    return String(this.#nodes.get(Number(text))?.serial ?? `node ${text}`);
  }
}
