import { Direction } from '@pipeloom/graph';
import type { Node } from '../nodes/node.js';
import { indexByName, takeNamed } from './groups.js';

/**
 * The usable nodes that have work to do: those with a link that is not passive or with
 * `node.always-process`, and all that lie upstream or downstream of one of them that is no driver.
 */
export function findBusy(nodes: readonly Node[]): Set<Node> {
  const busy = new Set(nodes.filter((node) => node.traits.alwaysProcesses));
  for (const node of nodes) {
    for (const { isReady, passive, input } of node.links[Direction.Output]) {
      if (isReady && !passive && input.node.isUsable) busy.add(node).add(input.node);
    }
  }
  // A sink that plays one stream must not wake the passive ones that feed it.
  const origins = [...busy].filter((node) => !node.traits.canDrive || node.wiring.driver !== node);
  for (const direction of [Direction.Input, Direction.Output]) {
    const linkGroups = indexByName(nodes, (node) => node.traits.linkGroups);
    const reached = new Set(origins);
    for (const node of reached) {
      busy.add(node);
      for (const link of node.links[direction]) {
        const peer = (direction === Direction.Input ? link.output : link.input).node;
        if (link.isReady && peer.isUsable) reached.add(peer);
      }
      if (linkGroups.size > 0)
        for (const named of takeNamed(linkGroups, node.traits.linkGroups)) reached.add(named);
    }
  }
  return busy;
}
