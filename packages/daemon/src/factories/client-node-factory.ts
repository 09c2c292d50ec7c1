import { Direction } from '@pipeloom/graph';
import { ClientNode as Spec, Permission } from '@pipeloom/protocol';
import { dictBool } from '@pipeloom/spa';
import { ClientNode } from '../client-node/client-node.js';
import { acceptImplementation, Factory, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { Node, type NodeContext } from '../nodes/node.js';

/** Makes nodes that run in the client that asks. */
export function addClientNodeFactory(module: Module, context: NodeContext): Factory {
  return new Factory(module, 'client-node', Spec, undefined, (given, order) => {
    const { resource, props } = acceptImplementation(given, order);
    const { client } = resource;
    const remote = new ClientNode(resource);
    const wakeups = dictBool(client.props, 'pipeloom.shared-wakeup') ? client.wakeups : undefined;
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
