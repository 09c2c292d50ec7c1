import { Groups, type GlobalOf, type GraphView } from '@pipeloom/client';
import { dictInt, dictOf, Hooks } from '@pipeloom/spa';
import type { Policy } from '../config/policy.js';
import { applyStreamRules } from './apply-stream-rules.js';
import { classify, ManagedNode, type RuledProps } from './managed-node.js';

export interface NodeTableEvents {
  added: [node: ManagedNode];
  removed: [node: ManagedNode];
  /** Its properties, or the rules that apply to them. */
  propsChanged: [node: ManagedNode];
  paramsChanged: [node: ManagedNode, ids: readonly number[]];
  portsChanged: [node: ManagedNode];
  /** Its state, such as running or idle. */
  infoChanged: [node: ManagedNode];
}

/** The managed nodes, indexed so that the work for one stream does not grow with the number of streams. */
export class NodeTable extends Hooks<NodeTableEvents> {
  /** Oldest first. */
  readonly devices: Set<ManagedNode> = new Set();
  readonly streams: Set<ManagedNode> = new Set();

  readonly #view: GraphView;
  readonly #policy: Policy;
  readonly #byId = new Map<number, ManagedNode>();
  readonly #byHandle = new Groups<string, ManagedNode>();
  readonly #byLinkGroup = new Groups<string | undefined, ManagedNode>();

  constructor(view: GraphView, policy: Policy) {
    super();
    this.#view = view;
    this.#policy = policy;
  }

  /** Takes in the nodes that are there, and follows the view from now on. */
  start(): void {
    for (const global of this.#view.all('Node')) this.#add(global, this.#view.portsOf(global.id).length > 0);
    this.#view.listen({
      added: (object) => {
        if (object.kind === 'Node') this.#add(object, false);
        if (object.kind === 'Port') this.#portChanged(object);
      },
      removed: (object) => {
        if (object.kind === 'Node') this.#remove(object.id);
        if (object.kind === 'Port') this.#portChanged(object);
      },
      changed: (object, change) => {
        if (object.kind !== 'Node') return;
        const node = this.#byId.get(object.id);
        if (!node) return this.#add(object, false);
        if (change.props) this.#refresh(node);
        if (change.params.length > 0) this.emit('paramsChanged', node, change.params);
        if (change.mask !== 0) this.emit('infoChanged', node);
      },
    });
  }

  get(id: number | undefined): ManagedNode | undefined {
    return this.#byId.get(id ?? -1);
  }

  /** The nodes that a `target.object` means: by serial, name or path. */
  find(handle: string): ManagedNode[] {
    return this.#byHandle.get(handle);
  }

  inLinkGroup(group: string): ManagedNode[] {
    return this.#byLinkGroup.get(group);
  }

  reapplyRules(): void {
    for (const node of this.#byId.values()) this.#refresh(node);
  }

  #add(global: GlobalOf<'Node'>, isAdopted: boolean): void {
    const kind = classify(global.props);
    if (!kind) return;
    const node = new ManagedNode(global, kind, this.#ruled(global), isAdopted);
    this.#byId.set(node.id, node);
    (node.isStream ? this.streams : this.devices).add(node);
    this.#index(node, 'add');
    this.emit('added', node);
  }

  #remove(id: number): void {
    const node = this.#byId.get(id);
    if (!node) return;
    this.#byId.delete(id);
    (node.isStream ? this.streams : this.devices).delete(node);
    this.#index(node, 'delete');
    this.emit('removed', node);
  }

  #refresh(node: ManagedNode): void {
    this.#index(node, 'delete');
    node.ruled = this.#ruled(node.global);
    this.#index(node, 'add');
    this.emit('propsChanged', node);
  }

  #ruled({ props }: GlobalOf<'Node'>): RuledProps {
    const client = this.#view.get(dictInt(props, 'client.id'), 'Client');
    const role = props.has('media.role') ? null : this.#policy.settings.get('node.stream.default-media-role');
    const own = role !== null && classify(props)?.isStream ? dictOf(props, { 'media.role': role }) : props;
    return applyStreamRules(this.#policy.streamRules, own, client?.props);
  }

  #index(node: ManagedNode, action: 'add' | 'delete'): void {
    for (const handle of handlesOf(node)) this.#byHandle[action](handle, node);
    if (node.linkGroup !== undefined) this.#byLinkGroup[action](node.linkGroup, node);
  }

  #portChanged(port: GlobalOf<'Port'>): void {
    const node = this.get(dictInt(port.props, 'node.id'));
    if (node) this.emit('portsChanged', node);
  }
}

/** The values of `target.object` that mean a node. A number always means a serial. */
export function handlesOf(node: ManagedNode): string[] {
  const names = [node.name, node.props.get('object.path') ?? ''];
  return [String(node.serial), ...names.filter((name) => !/^\d*$/.test(name))];
}
