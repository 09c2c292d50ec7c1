import { type Dict, dictBool, dictFraction, dictInt } from '@pipeloom/spa';
import type { ClockWishes } from '../clock/pace.js';
import { parseList } from '../core/props.js';

/** What a node's properties say about how it is to be scheduled. */
export interface Traits extends ClockWishes {
  readonly canDrive: boolean;
  readonly priority: number;
  /** Nodes that share one of these get the same driver. */
  readonly groups: readonly string[];
  /** The same, and they also run together, as if linked. */
  readonly linkGroups: readonly string[];
  /** While one node has `syncs`, all that share one of these with it get the same driver. */
  readonly syncGroups: readonly string[];
  readonly syncs: boolean;
  /** It borrows a driver when it is linked to none. */
  readonly wantsDriver: boolean;
  /** It runs even when it has no links. */
  readonly alwaysProcesses: boolean;
  readonly async: boolean;
  readonly selfTriggered: boolean;
  readonly pausesOnIdle: boolean;
  readonly suspendsOnIdle: boolean;
  /** It is a sink or a source, which a passive link does not wake. */
  readonly isEndpoint: boolean;
  readonly passiveInputs: boolean;
  readonly passiveOutputs: boolean;
}

const MAX_GROUPS = 64;

export function traitsOf(props: Dict): Traits {
  const flag = (key: string, fallback = false): boolean => dictBool(props, key) ?? fallback;
  const count = (key: string): number => Math.max(0, dictInt(props, key) ?? 0);
  const names = (key: string, fallback?: string): string[] =>
    parseList(props.get(key) ?? fallback).slice(0, MAX_GROUPS);
  const period = dictFraction(props, 'node.rate');
  const rate = period?.num === 1 ? period.denom : 0;
  const passive = props.get('node.passive');
  return {
    canDrive: flag('node.driver'),
    priority: count('priority.driver'),
    lazy: count('node.supports-lazy'),
    requests: count('node.supports-request'),
    groups: names('node.group'),
    linkGroups: names('node.link-group'),
    syncGroups: names('node.sync-group', 'group.sync.0'),
    syncs: flag('node.sync'),
    wantsDriver: flag('node.want-driver'),
    alwaysProcesses: flag('node.always-process'),
    async: flag('node.async') && !flag('node.driver'),
    selfTriggered: flag('node.trigger'),
    pausesOnIdle: flag('node.pause-on-idle', true),
    suspendsOnIdle: flag('node.suspend-on-idle'),
    isEndpoint: /\/(Sink|Source)/.test(props.get('media.class') ?? ''),
    passiveInputs: passive === 'in' || flag('node.passive'),
    passiveOutputs: passive === 'out' || flag('node.passive'),
    latency: dictFraction(props, 'node.latency'),
    maxLatency: dictFraction(props, 'node.max-latency'),
    rate,
    // 0 stands for the node's own rate.
    forcedRate: dictInt(props, 'node.force-rate') === 0 ? rate : count('node.force-rate'),
    forcedQuantum: count('node.force-quantum'),
    locksRate: flag('node.lock-rate'),
    locksQuantum: flag('node.lock-quantum'),
  };
}
