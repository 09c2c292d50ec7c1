// From the view's live objects to the plain ones that programs get.
import { type Global, type GlobalOf, type GraphView, mixerOf } from '@pipeloom/client';
import { LinkState, NodeState } from '@pipeloom/protocol';
import { dictInt } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { GraphObject, NodeInfo, NodeRef, PortInfo } from './types.js';

const STATES = ['error', 'creating', 'suspended', 'idle', 'running'] as const;

export function snapshotOf(view: GraphView, object: Global): GraphObject | undefined {
  const { id, serial, props } = object;
  const base = (key: string): Pick<GraphObject, 'id' | 'serial' | 'name' | 'properties'> => ({
    id,
    serial,
    name: props.get(key) ?? '',
    properties: Object.fromEntries(props),
  });
  const idAt = (key: string): number => dictInt(props, key) ?? -1;
  switch (object.kind) {
    case 'Node': {
      const mixer = mixerOf(view, object);
      const state = STATES[(object.info?.state ?? 0) - NodeState.Error] ?? 'error';
      return {
        type: 'node',
        ...base('node.name'),
        mediaClass: props.get('media.class'),
        state,
        volume: mixer?.volume,
        muted: mixer?.mute,
      };
    }
    case 'Port':
      return {
        type: 'port',
        ...base('port.name'),
        nodeId: idAt('node.id'),
        direction: props.get('port.direction') === 'in' ? 'input' : 'output',
      };
    case 'Link':
      return {
        type: 'link',
        ...base('object.path'),
        outputNodeId: idAt('link.output.node'),
        outputPortId: idAt('link.output.port'),
        inputNodeId: idAt('link.input.node'),
        inputPortId: idAt('link.input.port'),
        active: object.info?.state === LinkState.Active,
      };
    case 'Client':
      return { type: 'client', ...base('application.name') };
    case 'Device':
      return { type: 'device', ...base('device.name') };
    default:
      return undefined;
  }
}

export function nodeSnapshot(
  view: GraphView | undefined,
  find: (view: GraphView) => Global | undefined,
): NodeInfo | undefined {
  const node = view && find(view);
  return node && (snapshotOf(view, node) as NodeInfo);
}

export function findNode(view: GraphView, ref: NodeRef): GlobalOf<'Node'> | undefined {
  if (typeof ref === 'string') return view.all('Node').find(({ props }) => props.get('node.name') === ref);
  const node = view.get(typeof ref === 'number' ? ref : ref.id, 'Node');
  return typeof ref === 'number' || node?.serial === ref.serial ? node : undefined;
}

export function requireNode(view: GraphView, ref: NodeRef): GlobalOf<'Node'> {
  const node = findNode(view, ref);
  if (!node) throw new SystemError('ENOENT', `there is no node ${typeof ref === 'object' ? ref.name : ref}`);
  return node;
}

/** One port, or those on one side of a node, in the order of their channels. */
export function portsOf(
  view: GraphView,
  ref: NodeRef | PortInfo,
  direction: 'in' | 'out',
): GlobalOf<'Port'>[] {
  const ports =
    typeof ref === 'object' && ref.type === 'port'
      ? view.portsOf(ref.nodeId).filter(({ serial }) => serial === ref.serial)
      : view.portsOf(requireNode(view, ref).id);
  const fitting = ports.filter(({ props }) => props.get('port.direction') === direction);
  if (fitting.length === 0)
    throw new SystemError(
      'ENOENT',
      `${typeof ref === 'object' ? ref.name : ref} has no ${direction}put port`,
    );
  return fitting;
}
