import type { GlobalOf, GraphView } from '@pipeloom/client';
import { BACKENDS, type DeviceBackend, type FormerNames } from '@pipeloom/devices';
import { type Dict, dictInt, dictOf, profilesIn, routesIn } from '@pipeloom/spa';
import type { ManagedNode } from '../../nodes/managed-node.js';
import { isDeviceOf } from './backend-monitor.js';
import { FORMER_NODE_NAME, nodePropsFor } from './names.js';

const loaded = new Map<DeviceBackend | undefined, FormerNames | undefined>();

const backendOf = (device: GlobalOf<'Device'>): DeviceBackend | undefined =>
  BACKENDS.find((each) => isDeviceOf(each, device));

/** It must come before the device or any of its nodes is looked at. */
export async function loadFormerNames(device: GlobalOf<'Device'>): Promise<void> {
  const backend = backendOf(device);
  loaded.set(backend, await backend?.former?.());
}

export function formerNamesIn(backend: DeviceBackend | undefined): FormerNames | undefined {
  return loaded.get(backend);
}

/** The names of the nodes that one of a device succeeds, also under the device's former name. */
export function formerNodeNames(backend: DeviceBackend, device: GlobalOf<'Device'>, node: Dict): string[] {
  const slot = dictInt(node, 'card.profile.device') ?? -1;
  const routes = routesIn(device.params).filter(({ devices }) => devices.includes(slot));
  const parts = formerNamesIn(backend)?.node(
    node.get('device.profile.name') ?? '',
    routes,
    profilesIn(device.params),
  );
  const succeeded = (parts ?? []).map((part) => {
    const own = dictOf({ 'media.class': node.get('media.class'), 'device.profile.name': part });
    return nodePropsFor(backend, device, own, new Set());
  });
  const names = succeeded.flatMap((props) => [props.get('node.name'), props.get(FORMER_NODE_NAME)]);
  return [node.get(FORMER_NODE_NAME), ...names].filter((name) => name !== undefined);
}

/** Lets the node names in saved state find the nodes that have taken their place. */
export class Successors {
  readonly #view: GraphView;
  readonly #names = new WeakMap<ManagedNode, readonly string[]>();

  constructor(view: GraphView) {
    this.#view = view;
  }

  formerNamesOf(node: ManagedNode): readonly string[] {
    const known = this.#names.get(node);
    if (known) return known;
    const device = this.#view.get(dictInt(node.props, 'device.id'), 'Device');
    const backend = device && backendOf(device);
    const names = backend ? formerNodeNames(backend, device, node.props) : [];
    this.#names.set(node, names);
    return names;
  }

  /** Those that have the name, or else those that succeed it, by falling priority. */
  named(name: string | undefined, nodes: readonly ManagedNode[]): ManagedNode[] {
    const present = nodes.filter((node) => node.name === name);
    if (present.length > 0 || name === undefined) return present;
    return nodes
      .filter((node) => this.formerNamesOf(node).includes(name))
      .sort((a, b) => b.priority - a.priority);
  }
}
