import { Groups, type GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { dictInt, ParamId, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Policy } from '../config/policy.js';
import { defaultKindOf, type Defaults } from '../defaults/defaults.js';
import { layoutFor, widestFormat } from '../nodes/audio-layout.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import { handlesOf, type NodeTable } from '../nodes/node-table.js';
import type { PortConfigurator } from '../nodes/port-configurator.js';
import { chooseTarget, type Decision } from './choose-target.js';
import { OWNER_KEY, type AdoptedLink, type LinkTable } from './link-table.js';
import { matchChannels } from './match-channels.js';
import { whyTaken, whyUnfit } from './refusals.js';
import { findDefinedTarget } from './steps/find-defined-target.js';
import { StreamLinks } from './stream-links.js';
import type { Wishes } from './wishes.js';

const log = logger('s-linking');

/** Metadata dies with the session manager, so a link also says where its stream was moved: a JSON array. */
const MOVE_KEY = 'pipeloom.link.moved-to';

export interface LinkerParts {
  readonly view: GraphView;
  readonly policy: Policy;
  readonly nodes: NodeTable;
  readonly ports: PortConfigurator;
  readonly defaults: Defaults;
  readonly wishes: Wishes;
  readonly table: LinkTable;
}

export interface Route {
  readonly links: StreamLinks;
  decision: Decision | undefined;
  /** Why the stream is not where the decision says. */
  obstacle: string | undefined;
  /** Those of its wish. */
  handles: readonly string[];
}

/** Links streams to their targets. It looks only at the streams that a change can affect. */
export class Linker {
  readonly #parts: LinkerParts;
  readonly #routes = new Map<ManagedNode, Route>();
  readonly #byHandle = new Groups<string, ManagedNode>();
  /** The nodes that have changed. For a target, that makes its followers due. */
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
      paramsChanged: (node, ids) => ids.includes(ParamId.EnumFormat) && touch(node),
    });
    parts.wishes.on('changed', touch);
    parts.defaults.on('changed', (kind, previous) => this.#defaultChanged(kind, previous));
  }

  routeOf(stream: ManagedNode): Readonly<Route> | undefined {
    return this.#routes.get(stream);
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
    const { nodes, wishes } = this.#parts;
    for (const { pair, props } of adopted) {
      const ends = [pair.output, pair.input].map((port) => nodes.get(dictInt(port.props, 'node.id')));
      const stream = ends.find((node) => node?.serial === dictInt(props, OWNER_KEY));
      const target = ends.find((node) => node !== stream);
      const links = stream && this.#routes.get(stream)?.links;
      if (!links || !target) continue;
      links.set(target, [...links.pairs, pair]);
      const move = tryParseJson(props.get(MOVE_KEY));
      if (move?.kind === 'array')
        wishes.adopt(
          stream,
          move.items.map((item) => item.text),
        );
    }
  }

  /** Routes the streams that are due. With `isDeviceComing`, one that finds no target is not yet told so. */
  update(devices: readonly ManagedNode[], isDeviceComing: boolean): void {
    const affected = [...this.#touched].flatMap((node) => [
      node,
      ...node.followers,
      ...handlesOf(node).flatMap((handle) => this.#byHandle.get(handle)),
    ]);
    const due = new Set(this.#isAllDue ? this.#routes.keys() : [...this.#waiting, ...affected]);
    this.#isAllDue = false;
    this.#touched.clear();
    this.#waiting.clear();
    for (const stream of due) {
      const route = this.#routes.get(stream);
      if (route) route.obstacle = this.#route(stream, route, devices, isDeviceComing);
    }
  }

  #add(node: ManagedNode): void {
    this.touch(node);
    if (!node.isStream) return;
    const links = new StreamLinks(node, this.#parts.view, this.#parts.table);
    this.#routes.set(node, { links, decision: undefined, obstacle: undefined, handles: [] });
  }

  #remove(node: ManagedNode): void {
    this.touch(node);
    for (const follower of node.followers) this.#routes.get(follower)?.links.set(undefined);
    const route = this.#routes.get(node);
    if (!route) return;
    route.links.set(undefined);
    this.#index(node, route, []);
    this.#routes.delete(node);
  }

  #index(stream: ManagedNode, route: Route, handles: readonly string[]): void {
    for (const handle of route.handles) this.#byHandle.delete(handle, stream);
    for (const handle of handles) this.#byHandle.add(handle, stream);
    route.handles = handles;
  }

  /** Many clients name the default as their target, and expect to follow it all the same, as on PulseAudio. */
  #defaultChanged(kind: string, previous: ManagedNode | undefined): void {
    const { policy, wishes } = this.#parts;
    this.touchAll();
    if (!policy.settings.get('linking.follow-default-target')) return;
    for (const stream of previous?.followers ?? []) {
      const isPinned = stream.flag('node.dont-reconnect') || stream.linkGroup !== undefined;
      const isNamed = this.#routes.get(stream)?.decision?.step === findDefinedTarget;
      if (isPinned || !isNamed || !wishes.isMovable(stream) || defaultKindOf(stream) !== kind) continue;
      if (wishes.of(stream)?.source === 'client') wishes.followDefault(stream);
    }
  }

  /** Returns what keeps the stream from its target, if anything does. */
  #route(
    stream: ManagedNode,
    route: Route,
    devices: readonly ManagedNode[],
    isDeviceComing: boolean,
  ): string | undefined {
    const { nodes, ports, defaults, wishes, policy } = this.#parts;
    const { links } = route;
    if (!stream.flag('node.autoconnect') || !policy.features.has('policy.linking.standard')) {
      links.set(undefined);
      ports.ensureAny(stream);
      route.decision = undefined;
      return stream.flag('node.autoconnect')
        ? 'policy.linking.standard is disabled'
        : 'node.autoconnect is not set';
    }
    if (links.wasLinked && stream.flag('node.dont-reconnect')) {
      if (stream.target) return this.#link(stream, route, stream.target);
      return 'its target has left, and node.dont-reconnect is set';
    }

    const wish = wishes.of(stream);
    this.#index(stream, route, wish?.handles ?? []);
    const facts = { stream, wish, defaultChoice: defaults.forStream(stream), nodes, devices };
    route.decision = chooseTarget(facts, policy.features, (node) => whyUnfit(stream, node, nodes, ports));
    const { target, step, reason } = route.decision;
    const taken = target && whyTaken(stream, target);
    if (target && taken === undefined) return this.#link(stream, route, target);

    links.set(undefined);
    if (taken !== undefined || isDeviceComing) this.#waiting.add(stream);
    const isFinal = step === findDefinedTarget && !target;
    const canWait = stream.flag('node.linger') || (!isFinal && (links.wasLinked || isDeviceComing));
    if (!canWait) this.#refuse(stream, links, taken ?? reason, isFinal || stream.flag('node.dont-reconnect'));
    return taken ?? reason;
  }

  #refuse(stream: ManagedNode, links: StreamLinks, reason: string, destroy: boolean): void {
    if (links.complaint === reason) return;
    links.complain(new SystemError('ENOENT', reason));
    if (destroy) this.#parts.view.registry.call('destroy', { id: stream.id });
  }

  #link(stream: ManagedNode, { links, decision }: Route, target: ManagedNode): string | undefined {
    const { ports, wishes } = this.#parts;
    if (
      stream.media === 'Audio' &&
      stream.global.params.get(ParamId.EnumFormat)?.length &&
      !widestFormat(stream)
    ) {
      links.complain(new SystemError('ENOTSUP', 'it offers no raw audio, and passthrough is not supported'));
      return links.complaint;
    }
    if (!ports.ensureAny(target)) {
      this.#waiting.add(stream);
      return 'the ports of its target are still to come';
    }
    if (stream.target !== target && decision)
      log.info(`${stream.label} goes to ${target.label}: ${decision.reason}`);
    if (!ports.ensure(stream, layoutFor(stream, target, ports.layoutOf(target)))) {
      links.set(target);
      return 'its ports are still to come';
    }
    const [from, to] = stream.flow === 'output' ? [stream, target] : [target, stream];
    const pairs = matchChannels(ports.portsOf(from, 'output'), ports.portsOf(to, 'input'));
    const wish = wishes.of(stream);
    const isMoved = wish?.source === 'move' || wish?.source === 'saved';
    links.set(target, pairs, {
      [OWNER_KEY]: stream.serial,
      [MOVE_KEY]: isMoved ? JSON.stringify(wish.handles) : undefined,
    });
    if (decision?.step === findDefinedTarget) wishes.publish(stream, target);
    return pairs.length > 0 ? undefined : 'it has no ports that fit those of its target';
  }
}
