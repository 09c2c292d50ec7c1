import { applyRules } from '@pipeloom/context';
import { AlsaNode, createNode } from '@pipeloom/graph';
import { Node as Spec } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import { counted, Factory, handOver, ownerOf } from '../core/factory.js';
import type { Module } from '../core/module.js';
import type { Wakeups } from '../memory/wakeups.js';
import { Node, type NodeContext } from '../nodes/node.js';

/** Makes nodes that run in the daemon. `factory.name` says which kind. */
export function addNodeFactory(
  module: Module,
  name: string,
  context: NodeContext,
  wakeups: Wakeups,
): Factory {
  return new Factory(module, name, Spec, 'factory.name=<factory-name>', (given, order) => {
    const props = dictOf({ 'clock.quantum-limit': context.settings.quantumLimit }, given);
    const node = counted(order, () => {
      const impl = createNode(props.get('factory.name') ?? '', applyRules(context.rules, props));
      try {
        return new Node(module.registry, context, { impl, props, wakeups, owner: ownerOf(props, order) });
      } catch (error) {
        void impl.close();
        throw error;
      }
    });
    node.open(() => handOver(node, order));
    node.setActive(true);
    if (node.impl instanceof AlsaNode) node.impl.cardEvents.on('xrun', (result) => node.reportXrun(result));
  });
}
