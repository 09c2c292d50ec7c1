// Which nodes share a clock, and which of them provides it.
import type { Node } from '../nodes/node.js';

export interface Group {
  /** Undefined for nodes that are in no cycle. */
  readonly driver: Node | undefined;
  /** The driver is one of them. */
  readonly members: Node[];
}

/** Nodes by the names of the groups that they are in. */
export function indexByName(
  nodes: Iterable<Node>,
  namesOf: (node: Node) => readonly string[],
): Map<string, Node[]> {
  const index = new Map<string, Node[]>();
  for (const node of nodes) {
    for (const name of namesOf(node)) {
      const named = index.get(name);
      if (named) named.push(node);
      else index.set(name, [node]);
    }
  }
  return index;
}

/** Yields the nodes that have these names, and forgets the names so that each list is walked once. */
export function* takeNamed(index: Map<string, Node[]>, names: readonly string[]): Generator<Node> {
  for (const name of names) {
    const named = index.get(name) ?? [];
    index.delete(name);
    yield* named;
  }
}

/** Sorts the usable nodes into groups. `busy` are those that have work to do. */
export function formGroups(nodes: readonly Node[], busy: ReadonlySet<Node>): Group[] {
  const groups = connect(nodes).map((members) => ({
    members,
    driver: best(members.filter((it) => it.traits.canDrive)),
  }));
  const lender = chooseLender(groups, busy);
  const borrows = (node: Node): boolean =>
    node.traits.alwaysProcesses || (node.traits.wantsDriver && busy.has(node));
  return groups.filter((group) => {
    if (!lender || group.driver || !group.members.some(borrows)) return true;
    for (const node of group.members) lender.members.push(node);
    return false;
  });
}

/** The sets of nodes that links and group names hold together. */
function connect(nodes: readonly Node[]): Node[][] {
  const synced = new Set(nodes.flatMap(({ traits }) => (traits.syncs ? traits.syncGroups : [])));
  const namings: ((node: Node) => readonly string[])[] = [
    ({ traits }) => traits.groups,
    ({ traits }) => traits.linkGroups,
    ({ traits }) => traits.syncGroups.filter((name) => synced.has(name)),
  ];
  const indexes = namings.map((namesOf) => ({ namesOf, index: indexByName(nodes, namesOf) }));
  const unseen = new Set(nodes);
  const sets: Node[][] = [];
  for (const first of unseen) {
    const members: Node[] = [];
    const join = (node: Node): void => {
      if (unseen.delete(node)) members.push(node);
    };
    join(first);
    for (const node of members) {
      for (const links of node.links) {
        for (const { established, output, input } of links)
          if (established) join((output.node === node ? input : output).node);
      }
      for (const { namesOf, index } of indexes) {
        if (index.size > 0) for (const named of takeNamed(index, namesOf(node))) join(named);
      }
    }
    sets.push(members);
  }
  return sets;
}

/** The group that takes in nodes without a driver: the best that runs anyway, or else the best of all. */
function chooseLender(groups: readonly Group[], busy: ReadonlySet<Node>): Group | undefined {
  const willing = groups.filter(({ driver }) => driver && driver.traits.priority > 0);
  const running = willing.filter(
    ({ members }) => members.length > 1 && members.some((node) => busy.has(node)),
  );
  // A freewheeling driver uses a whole core, so no one is put there who has not asked for it.
  const paced = willing.filter(({ driver }) => !driver?.traits.groups.includes('pipewire.freewheel'));
  const driver = best((running.length > 0 ? running : paced).flatMap((group) => group.driver ?? []));
  return driver && willing.find((group) => group.driver === driver);
}

function best(drivers: readonly Node[]): Node | undefined {
  return drivers.reduce<Node | undefined>(
    (leader, node) => (leader && !outranks(node, leader) ? leader : node),
    undefined,
  );
}

/**
 * A device with compressed audio goes first, as it cannot follow another clock. Then by priority; without one,
 * a lazy driver goes before a node that would rather request; then the older.
 */
function outranks(a: Node, b: Node): boolean {
  if (a.encodedInputs.size !== b.encodedInputs.size) return a.encodedInputs.size > b.encodedInputs.size;
  if (a.traits.priority !== b.traits.priority) return a.traits.priority > b.traits.priority;
  const serves = (driver: Node, other: Node): boolean =>
    other.traits.requests > 0 && driver.traits.lazy >= other.traits.requests;
  if (a.traits.priority === 0 && serves(a, b) !== serves(b, a)) return serves(a, b);
  return a.serial < b.serial;
}
