// What the feeds and drains on the data thread share.
import { Clock, load, type ProcessorHost } from '@pipeloom/graph/render';
import type { Planes } from './messages.js';

export class FeedState {
  output: Planes | undefined = undefined;
  late = false;
  /** For each of the two slots: the cycle that has filled it with sound, or -1. */
  readonly cycles: Int32Array = Int32Array.of(-1, -1);
  /** The nodes that run once the feed has. */
  readonly drains: ProcessorHost[] = [];
}

export const feeds: Map<number, FeedState> = new Map();

/** A cycle's number, within the small integers. */
export function cycleOf(node: ProcessorHost): number {
  return load(node.position + Clock.cycle) & CYCLE_MASK;
}

export const CYCLE_MASK = 0xfffffff;
