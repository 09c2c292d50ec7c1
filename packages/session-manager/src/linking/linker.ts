import { Groups, type GraphView } from '@pipeloom/client';
import { type Key, kind, dictInt, ParamId, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { policyKey } from '../config/policy-key.js';
import type { Policy } from '../config/policy.js';
import { defaultKindOf, type Defaults } from '../defaults/defaults.js';
import { offersEncoded } from '../nodes/encoded-formats.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import { handlesOf, type NodeTable } from '../nodes/node-table.js';
import { chooseTarget, type Decision } from './choose-target.js';
import { connect, type ConnectParts, MOVE_KEY } from './connect.js';
import { OWNER_KEY, type AdoptedLink } from './link-table.js';
import { keepPassthrough } from './passthrough.js';
import { whyTaken, whyUnfit } from './refusals.js';
import { findDefinedTarget } from './steps/find-defined-target.js';
import { StreamLinks } from './stream-links.js';

const AUTOCONNECT = policyKey('node.autoconnect', kind.boolean);
export const DONT_RECONNECT: Key<boolean> = policyKey('node.dont-reconnect', kind.boolean);
const LINGER = policyKey('node.linger', kind.boolean);

export interface LinkerParts extends ConnectParts {
  readonly view: GraphView;
  readonly policy: Policy;
  readonly nodes: NodeTable;
  readonly defaults: Defaults;
}

/** Where a stream is, and why. */
export interface Placement {
  readonly links: StreamLinks;
  decision: Decision | undefined;
  /** Why the stream is not where the decision says. */
  obstacle: string | undefined;
  /** Those of its wish. */
  handles: readonly string[];
}

/** Keeps each stream at its target. It looks only at the streams that a change can affect. */
export class Linker {
  readonly #parts: LinkerParts;
  readonly #placements = new Map<ManagedNode, Placement>();
  readonly #byHandle = new Groups<string, ManagedNode>();
  /** The nodes that have changed. For a target, that makes the streams that are linked to it due. */
  readonly #touched = new Set<ManagedNode>();
  /** Streams whose target is not ready or is taken. They are tried at each update. */
  readonly #waiting = new Set<ManagedNode>();
  #isAllDue = false;

  constructor(parts: LinkerParts) {
    this.#parts = parts;
    const touch = (node: ManagedNode): void => this.touch(node);
    parts.nodes.listen({
      added: (node) => this.#add(node),
      removed: (node) => this.#remove(node),
      propsChanged: touch,
      portsChanged: touch,
      // Whether compressed audio may pass also depends on volumes.
      paramsChanged: (node, ids) =>
        (ids.includes(ParamId.EnumFormat) || (ids.includes(ParamId.Props) && offersEncoded(node))) &&
        touch(node),
    });
    parts.wishes.on('changed', touch);
    parts.defaults.on('changed', (which, previous) => this.#defaultChanged(which, previous));
  }

  placementOf(stream: ManagedNode): Readonly<Placement> | undefined {
    return this.#placements.get(stream);
  }

  touch(node: ManagedNode): void {
    if (node.isStream) this.#touched.add(node);
    else this.touchAll();
  }

  touchAll(): void {
    this.#isAllDue = true;
  }

  /** Gives each stream the links that an earlier session manager made for it. */
  adopt(adopted: readonly AdoptedLink[]): void {
    const { nodes, ports, wishes } = this.#parts;
    for (const { pair, props } of adopted) {
      const ends = [pair.output, pair.input].map((port) => nodes.get(dictInt(port.props, 'node.id')));
      const stream = ends.find((node) => node?.serial === dictInt(props, OWNER_KEY));
      const target = ends.find((node) => node !== stream);
      const links = stream && this.#placements.get(stream)?.links;
      if (!links || !target) continue;
      links.set(target, [...links.pairs, pair]);
      stream.passesThrough = ports.isPassthrough(stream);
      const move = tryParseJson(props.get(MOVE_KEY));
      if (move?.kind === 'array')
        wishes.adopt(
          stream,
          move.items.map((item) => item.text),
        );
    }
  }

  /** Places the streams that are due. With `isDeviceComing`, one that finds no target is not yet told so. */
  update(devices: readonly ManagedNode[], isDeviceComing: boolean): void {
    const affected = [...this.#touched].flatMap((node) => [
      node,
      ...node.linkedStreams,
      ...handlesOf(node).flatMap((handle) => this.#byHandle.get(handle)),
    ]);
    const due = new Set(this.#isAllDue ? this.#placements.keys() : [...this.#waiting, ...affected]);
    this.#isAllDue = false;
    this.#touched.clear();
    this.#waiting.clear();
    for (const stream of due) {
      const placement = this.#placements.get(stream);
      if (placement) placement.obstacle = this.#place(stream, placement, devices, isDeviceComing);
    }
  }

  #add(node: ManagedNode): void {
    this.touch(node);
    if (!node.isStream) return;
    const links = new StreamLinks(node, this.#parts.view, this.#parts.table);
    this.#placements.set(node, { links, decision: undefined, obstacle: undefined, handles: [] });
  }

  #remove(node: ManagedNode): void {
    this.touch(node);
    for (const stream of node.linkedStreams) this.#placements.get(stream)?.links.set(undefined);
    const placement = this.#placements.get(node);
    if (!placement) return;
    placement.links.set(undefined);
    this.#index(node, placement, []);
    this.#placements.delete(node);
  }

  #index(stream: ManagedNode, placement: Placement, handles: readonly string[]): void {
    for (const handle of placement.handles) this.#byHandle.delete(handle, stream);
    for (const handle of handles) this.#byHandle.add(handle, stream);
    placement.handles = handles;
  }

  /** Many clients name the default as their target, and expect to follow it all the same, as on PulseAudio. */
  #defaultChanged(which: string, previous: ManagedNode | undefined): void {
    const { policy, wishes } = this.#parts;
    this.touchAll();
    if (!policy.settings.get('linking.follow-default-target')) return;
    for (const stream of previous?.linkedStreams ?? []) {
      const isPinned = stream.flag(DONT_RECONNECT) || stream.linkGroup !== undefined;
      const isNamed = this.#placements.get(stream)?.decision?.step === findDefinedTarget;
      if (isPinned || !isNamed || !wishes.isMovable(stream) || defaultKindOf(stream) !== which) continue;
      if (wishes.of(stream)?.source === 'client') wishes.followDefault(stream);
    }
  }

  /** Returns what keeps the stream from its target, if anything does. */
  #place(
    stream: ManagedNode,
    placement: Placement,
    devices: readonly ManagedNode[],
    isDeviceComing: boolean,
  ): string | undefined {
    const { nodes, ports, defaults, wishes, policy, table } = this.#parts;
    const { links } = placement;
    if (!stream.flag(AUTOCONNECT) || !policy.features.has('policy.linking.standard')) {
      links.set(undefined);
      ports.ensureAny(stream);
      placement.decision = undefined;
      return stream.flag(AUTOCONNECT) ? 'policy.linking.standard is disabled' : 'node.autoconnect is not set';
    }
    if (links.wasLinked && stream.flag(DONT_RECONNECT)) {
      if (stream.target) return this.#link(stream, placement, stream.target, isDeviceComing);
      return 'its target has left, and node.dont-reconnect is set';
    }

    const wish = wishes.of(stream);
    this.#index(stream, placement, wish?.handles ?? []);
    const facts = { stream, wish, defaultChoice: defaults.forStream(stream), nodes, devices };
    const chosen = chooseTarget(facts, policy.features, (node) => whyUnfit(stream, node, nodes, ports));
    placement.decision = keepPassthrough(stream, chosen, devices, table);
    const { target, step, reason } = placement.decision;
    const taken = target && whyTaken(stream, target);
    if (target && taken === undefined) return this.#link(stream, placement, target, isDeviceComing);

    links.set(undefined);
    if (taken !== undefined || isDeviceComing) this.#waiting.add(stream);
    const isFinal = step === findDefinedTarget && !target;
    const canWait = stream.flag(LINGER) || (!isFinal && (links.wasLinked || isDeviceComing));
    if (!canWait) this.#refuse(stream, links, taken ?? reason, isFinal || stream.flag(DONT_RECONNECT));
    return taken ?? reason;
  }

  #refuse(stream: ManagedNode, links: StreamLinks, reason: string, destroy: boolean): void {
    if (links.complaint === reason) return;
    links.complain(new SystemError('ENOENT', reason));
    if (destroy) this.#parts.view.registry.call('destroy', { id: stream.id });
  }

  #link(
    stream: ManagedNode,
    placement: Placement,
    target: ManagedNode,
    isDeviceComing: boolean,
  ): string | undefined {
    const { links, decision } = placement;
    const obstacle = connect({ stream, target, links, decision }, this.#parts);
    if (!obstacle) return undefined;
    const { reason, mayPass, isFormat } = obstacle;
    if (mayPass) this.#waiting.add(stream);
    const canWait = mayPass && (isDeviceComing || stream.flag(LINGER));
    // The error makes a player decode the sound itself.
    if (isFormat && !canWait) links.complain(new SystemError('ENOTSUP', reason));
    return reason;
  }
}
