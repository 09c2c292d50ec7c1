// Why a stream cannot be linked to a node. Each function gives the reason, or undefined if there is none.
import { kind } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import { widestFormat } from '../nodes/audio-layout.js';
import { offersEncoded } from '../nodes/encoded-formats.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { NodeTable } from '../nodes/node-table.js';
import type { PortConfigurator } from '../nodes/port-configurator.js';

const EXCLUSIVE = policyKey('node.exclusive', kind.boolean);

export function whyUnfit(
  stream: ManagedNode,
  target: ManagedNode,
  nodes: NodeTable,
  ports: PortConfigurator,
): string | undefined {
  if (target === stream) return 'it is the stream itself';
  if (target.media !== stream.media) return `it carries ${target.media}, not ${stream.media}`;
  if (stream.flow === 'output' && target.flow === 'output') return 'it takes no input';
  if (target.passesThrough || (offersEncoded(target) && target.isStream && !widestFormat(target)))
    return 'it carries compressed audio';
  if (stream.flow === 'input' && target.flow === 'input' && !ports.hasOutput(target))
    return 'it has no monitor';
  return closesLoop(stream, target, nodes) ? 'the link would make a loop through a filter' : undefined;
}

/** Unlike one that is unfit, a target that is taken is waited for, and no other is tried. */
export function whyTaken(stream: ManagedNode, target: ManagedNode): string | undefined {
  if (stream.target === target) return undefined;
  // An exclusive stream is always the first of those that are linked to a node.
  const [other] = target.linkedStreams;
  if (other?.passesThrough) return `${other.label} plays compressed audio on ${target.label}`;
  if (other?.flag(EXCLUSIVE)) return `${other.label} has ${target.label} for itself`;
  if (other && stream.flag(EXCLUSIVE)) return `node.exclusive is set, and ${target.label} is in use`;
  return undefined;
}

/** Follows the signal from filter to filter, away from the stream, and looks for the stream's own filter. */
function closesLoop(stream: ManagedNode, target: ManagedNode, nodes: NodeTable): boolean {
  if (stream.linkGroup === undefined || target.linkGroup === undefined) return false;
  const reached = new Set([target.linkGroup]);
  for (const group of reached) {
    for (const member of nodes.inLinkGroup(group)) {
      const onward = [...member.linkedStreams].filter((other) => other.flow !== stream.flow);
      if (member.target && member.flow === stream.flow) onward.push(member.target);
      for (const { linkGroup } of onward) if (linkGroup !== undefined) reached.add(linkGroup);
    }
  }
  return reached.has(stream.linkGroup);
}
