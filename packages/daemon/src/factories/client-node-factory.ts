import { Direction } from '@pipeloom/graph';
import { ClientNode as Spec, Permission } from '@pipeloom/protocol';
import { declareKey, kind } from '@pipeloom/spa';
import { ClientNode } from '../client-node/client-node.js';
import { acceptImplementation, Factory, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { Node, type NodeContext } from '../nodes/node.js';

/** A client's promise that one eventfd will do for all its nodes. */
const SHARED_WAKEUP = declareKey('object', 'pipeloom.shared-wakeup', kind.boolean);

/** Makes nodes that run in the client that asks. */
export function addClientNodeFactory(module: Module, context: NodeContext): Factory {
  return new Factory(module, 'client-node', Spec, undefined, (given, order) => {
    const { resource, props } = acceptImplementation(given, order);
    const { client } = resource;
    const remote = new ClientNode(resource);
    const wakeups = SHARED_WAKEUP.read(client.props) ? client.wakeups : undefined;
    const node = new Node(module.registry, context, { impl: remote, remote, props, owner: client, wakeups });
    remote.requests.listen({
      active: (active) => node.setActive(active),
      bind: (newId, version) =>
        client.makeObject(newId, () => node.bind(client, newId, version, Permission.All)),
      buffers: (portId, buffers) => node.ports[Direction.Output].get(portId)?.buffers?.acceptPlanes(buffers),
    });
    tie(node, resource);
    // The client describes its node right after it has asked for it. Others must not see it before that.
    const described = resource.roundTrip().then(() => {
      if (!node.isDestroyed) node.open();
    });
    client.awaitEffect(described.catch((error: unknown) => client.sendError(resource.id, error)));
  });
}
