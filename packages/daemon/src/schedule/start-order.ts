// Starts a group so that its first samples are not lost: first the nodes that take in media, then those that
// only produce it, and last the driver. No one waits long, and not at all for a client that has gone silent.
import { Direction } from '@pipeloom/graph';
import type { Node } from '../nodes/node.js';
import { Limits } from '../limits.js';

/** Starts those of `wanted` that are due. Returns true if any has to wait. */
export function startInOrder(driver: Node, members: readonly Node[], wanted: ReadonlySet<Node>): boolean {
  const followers = members.filter((node) => node !== driver && wanted.has(node));
  for (const node of followers) if (!isSource(node)) node.runner.run();

  const isPathReady = members.every((node) => (isSource(node) && node !== driver) || isReady(node));
  let waiting = false;
  const startIf = (node: Node, ready: () => boolean): void => {
    const { runner } = node;
    const now = performance.now();
    if (runner.phase !== 'stopped' || ready() || now - (runner.heldSince ??= now) > Limits.patienceMs)
      runner.run();
    else waiting = true;
  };
  for (const node of followers) if (isSource(node)) startIf(node, () => isPathReady && isReady(node));
  const isUp = (node: Node): boolean => node.runner.phase === 'started' || !node.isResponsive;
  if (wanted.has(driver)) startIf(driver, () => followers.every(isUp) && members.every(isReady));
  return waiting;
}

/** The output half of a filter has no inputs of its own, but passes on what the other half takes in. */
function isSource(node: Node): boolean {
  return node.links[Direction.Input].size === 0 && node.traits.linkGroups.length === 0;
}

function isReady(node: Node): boolean {
  if (node.runner.phase === 'starting' && node.isResponsive) return false;
  for (const link of node.links[Direction.Output]) if (link.isSettling) return false;
  return true;
}
