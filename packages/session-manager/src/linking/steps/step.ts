import type { Feature } from '../../config/features.js';
import type { DefaultChoice } from '../../defaults/defaults.js';
import type { ManagedNode } from '../../nodes/managed-node.js';
import type { NodeTable } from '../../nodes/node-table.js';
import type { Wish } from '../wishes.js';

/** What a step may know about a stream that needs a target. */
export interface TargetQuery {
  readonly stream: ManagedNode;
  readonly wish: Wish | undefined;
  readonly defaultChoice: DefaultChoice | undefined;
  readonly nodes: NodeTable;
  /** The devices that are plugged in, oldest first. */
  readonly devices: readonly ManagedNode[];
  /** Whether the stream can be linked to a node. A refusal is noted. */
  readonly accepts: (target: ManagedNode) => boolean;
  /** Notes a target that was not taken, and why. */
  readonly passOver: (target: string, reason: string) => void;
}

/** A step's answer. One without a target ends the search. */
export interface Finding {
  readonly target: ManagedNode | undefined;
  readonly reason: string;
}

export interface TargetStep {
  readonly name: string;
  readonly feature: Feature;
  /** Undefined leaves the stream to the next step. */
  find(query: TargetQuery): Finding | undefined;
}
