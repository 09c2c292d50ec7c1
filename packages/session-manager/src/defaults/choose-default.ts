// The steps that choose a default sink or source. The first that finds a node wins.
import type { Feature } from '../config/features.js';
import type { ManagedNode } from '../nodes/managed-node.js';

export interface DefaultQuery {
  /** Oldest first. */
  readonly candidates: readonly ManagedNode[];
  /** The candidate that has a name, or has taken the place of a node that had it. */
  readonly named: (name: string | undefined) => ManagedNode | undefined;
  readonly configured: string | undefined;
  /** The names that were configured, latest first. */
  readonly history: readonly string[];
}

export interface DefaultStep {
  readonly feature: Feature;
  /** Completes "It is the default because". */
  readonly reason: string;
  find(query: DefaultQuery): ManagedNode | undefined;
}

export const DEFAULT_STEPS: readonly DefaultStep[] = [
  {
    feature: 'hooks.default-nodes.find-selected',
    reason: 'it is the configured choice',
    find: ({ named, configured }) => named(configured),
  },
  {
    feature: 'hooks.default-nodes.state',
    reason: 'it is the latest of the earlier choices that is there',
    find: ({ named, history }) => history.flatMap((name) => named(name) ?? [])[0],
  },
  {
    feature: 'hooks.default-nodes.find-best',
    reason: 'it has the highest priority.session, and is the oldest of those that have',
    find: ({ candidates }) => candidates.toSorted((a, b) => b.priority - a.priority)[0],
  },
];
