import { declareKey, type Dict, type Key, kind } from '@pipeloom/spa';
import type { ClockWishes } from '../clock/pace.js';
import { MAX_QUANTUM, MAX_RATE } from '../clock/settings.js';
import { NAMES } from '../core/props.js';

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

const flag = (name: string): Key<boolean> => declareKey('object', name, kind.boolean);
const count = (name: string, most?: number): Key<number> =>
  declareKey('object', name, kind.clamped(kind.integer(0, most)));

const DRIVER = flag('node.driver');
const PRIORITY = declareKey('object', 'priority.driver', kind.clamped(kind.integer()));
const LAZY = count('node.supports-lazy');
const REQUESTS = count('node.supports-request');
const GROUP = declareKey('object', 'node.group', NAMES);
const LINK_GROUP = declareKey('object', 'node.link-group', NAMES);
const SYNC_GROUP = declareKey('object', 'node.sync-group', NAMES);
const SYNC = flag('node.sync');
const WANT_DRIVER = flag('node.want-driver');
const ALWAYS_PROCESS = flag('node.always-process');
const ASYNC = flag('node.async');
const TRIGGER = flag('node.trigger');
const PAUSE_ON_IDLE = flag('node.pause-on-idle');
const SUSPEND_ON_IDLE = flag('node.suspend-on-idle');
const PASSIVE = declareKey('object', 'node.passive', kind.oneOf('true', 'false', 'in', 'out', '1', '0'));
const LATENCY = declareKey('object', 'node.latency', kind.fraction);
const MAX_LATENCY = declareKey('object', 'node.max-latency', kind.fraction);
const RATE = declareKey('object', 'node.rate', kind.fraction);
const FORCE_RATE = declareKey('object', 'node.force-rate', kind.integer(0, MAX_RATE));
const FORCE_QUANTUM = count('node.force-quantum', MAX_QUANTUM);
const LOCK_RATE = flag('node.lock-rate');
const LOCK_QUANTUM = flag('node.lock-quantum');

export function traitsOf(props: Dict): Traits {
  const isSet = (key: Key<boolean>): boolean => key.read(props) ?? false;
  const names = (key: Key<string[]>): string[] | undefined => key.read(props)?.slice(0, MAX_GROUPS);
  const period = RATE.read(props);
  const passive = PASSIVE.read(props);
  const isPassive = passive === 'true' || passive === '1';
  const forcedRate = FORCE_RATE.read(props);
  return {
    canDrive: isSet(DRIVER),
    priority: Math.max(0, PRIORITY.read(props) ?? 0),
    lazy: LAZY.read(props) ?? 0,
    requests: REQUESTS.read(props) ?? 0,
    groups: names(GROUP) ?? [],
    linkGroups: names(LINK_GROUP) ?? [],
    syncGroups: names(SYNC_GROUP) ?? ['group.sync.0'],
    syncs: isSet(SYNC),
    wantsDriver: isSet(WANT_DRIVER),
    alwaysProcesses: isSet(ALWAYS_PROCESS),
    async: isSet(ASYNC) && !isSet(DRIVER),
    selfTriggered: isSet(TRIGGER),
    pausesOnIdle: PAUSE_ON_IDLE.read(props) ?? true,
    suspendsOnIdle: isSet(SUSPEND_ON_IDLE),
    isEndpoint: /\/(Sink|Source)/.test(props.get('media.class') ?? ''),
    passiveInputs: isPassive || passive === 'in',
    passiveOutputs: isPassive || passive === 'out',
    latency: LATENCY.read(props),
    maxLatency: MAX_LATENCY.read(props),
    rate: period?.num === 1 ? period.denom : 0,
    // 0 stands for the node's own rate.
    forcedRate: (forcedRate === 0 ? period?.denom : forcedRate) ?? 0,
    forcedQuantum: FORCE_QUANTUM.read(props) ?? 0,
    locksRate: isSet(LOCK_RATE),
    locksQuantum: isSet(LOCK_QUANTUM),
  };
}
