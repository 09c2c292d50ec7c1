// Whether two ports may be linked, and what kind of link that makes.
import { Direction } from '@pipeloom/graph';
import { Permission } from '@pipeloom/protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from '../core/client.js';
import { enforce, Limits } from '../limits.js';
import type { Node } from './node.js';
import type { Port } from './port.js';

/** Throws unless the ports can have a link. */
export function checkLinkable(output: Port, input: Port): void {
  const what = `cannot link ${output.label} to ${input.label}`;
  if (output.direction !== Direction.Output || input.direction !== Direction.Input) {
    throw new SystemError('EINVAL', `${what}: a link goes from an output to an input`);
  }
  const [few, many] = output.links.size < input.links.size ? [output, input] : [input, output];
  for (const link of few.links) {
    if (link.peerOf(few) === many) throw new SystemError('EEXIST', `${what}: they are linked already`);
  }
  for (const port of [output, input]) enforce(port.mixIds.used + 1, Limits.linksPerPort, 'links on one port');
}

/** The owner of each node must be allowed to see the other, unless the maker has the Link right on it. */
export function isPermitted(output: Node, input: Node, maker: Client | undefined): boolean {
  const allows = (node: Node, other: Node): boolean =>
    !node.owner ||
    node.owner.canSee(other) ||
    (maker !== undefined && (maker.permissionsOn(node) & Permission.Link) !== 0);
  return allows(output, input) && allows(input, output);
}

export function isPassive(output: Port, input: Port): boolean {
  const yields = (port: Port, other: Port): boolean =>
    port.isPassive && (other.isPassive || other.node.traits.isEndpoint);
  return yields(output, input) || yields(input, output);
}

/** Whether `from` already has to run after `to`. */
export function closesLoop(from: Node, to: Node, nodes: ReadonlySet<Node>): boolean {
  const reached = new Set([to]);
  for (const node of reached) {
    if (node === from) return true;
    // Inputs matter only for their feedback links, and a sink may have thousands.
    for (const link of [...node.links[Direction.Output], ...node.feedbackInputs]) {
      if (link.earlier === node) reached.add(link.later);
    }
    for (const half of triggeredBy(node, nodes)) reached.add(half);
  }
  return false;
}

/** The output half of a filter runs after its input half, although no link joins them. */
function triggeredBy({ traits }: Node, nodes: ReadonlySet<Node>): Node[] {
  if (traits.linkGroups.length === 0 || traits.selfTriggered) return [];
  return [...nodes].filter(
    (other) =>
      other.traits.selfTriggered && other.traits.linkGroups.some((name) => traits.linkGroups.includes(name)),
  );
}
