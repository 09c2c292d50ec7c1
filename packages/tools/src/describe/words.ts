// The words that tools use for states and permissions.
import { LinkState, NodeState, Permission } from '@pipeloom/protocol';
import { Direction, nameOf } from '@pipeloom/spa';

const PERMISSIONS = {
  r: Permission.Read,
  w: Permission.Write,
  x: Permission.Execute,
  m: Permission.Metadata,
  l: Permission.Link,
};

/** Such as `rwxm-`. */
export function permissionLetters(permissions: number): string {
  return Object.entries(PERMISSIONS)
    .map(([letter, bit]) => (permissions & bit ? letter : '-'))
    .join('');
}

export function nodeStateName(state: number): string {
  return nameOf(NodeState, state)?.toLowerCase() ?? 'invalid-state';
}

export function linkStateName(state: number): string {
  return nameOf(LinkState, state)?.toLowerCase() ?? 'invalid-state';
}

export function directionName(direction: number): string {
  return nameOf(Direction, direction)?.toLowerCase() ?? 'invalid';
}

/** Properties in the order of their keys' code points. */
export function sortedEntries(props: ReadonlyMap<string, string>): [string, string][] {
  return [...props].sort(([a], [b]) => (a < b ? -1 : 1));
}
