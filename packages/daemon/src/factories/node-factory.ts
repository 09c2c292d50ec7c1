import { applyRules } from '@pipeloom/context';
import { nodeFactories } from '@pipeloom/devices';
import { createNode } from '@pipeloom/graph';
import { Node as Spec } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import { counted, Factory, handOver, type Make, ownerOf } from '../core/factory.js';
import type { Module } from '../core/module.js';
import type { Wakeups } from '../memory/wakeups.js';
import { Node, type NodeContext } from '../nodes/node.js';
import { judgeProps } from './judge-props.js';

/** Makes nodes that run in the daemon. `factory.name` says which kind. */
export function addNodeFactory(
  module: Module,
  name: string,
  context: NodeContext,
  wakeups: Wakeups,
): Factory {
  const make: Make = (given, order) => {
    judgeProps('node', given, order);
    const props = dictOf({ 'clock.quantum-limit': context.settings.quantumLimit }, given);
    const node = counted(order, () => {
      const [kind, ruled] = [props.get('factory.name') ?? '', applyRules(context.rules, props)];
      const impl = nodeFactories.get(kind)?.(ruled) ?? createNode(kind, ruled);
      try {
        return new Node(module.registry, context, { impl, props, wakeups, owner: ownerOf(props, order) });
      } catch (error) {
        void impl.close();
        throw error;
      }
    });
    node.open(() => handOver(node, order));
    node.setActive(true);
  };
  return new Factory(module, name, Spec, 'factory.name=<factory-name>', make, (props) =>
    nodeFactories.load(props.get('factory.name') ?? ''),
  );
}
