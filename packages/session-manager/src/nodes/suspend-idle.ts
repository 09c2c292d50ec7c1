import { logger } from '@pipeloom/context';
import { NodeState } from '@pipeloom/protocol';
import { kind, NodeCommand, ObjectType, pod } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import type { Policy } from '../config/policy.js';
import { Backoff } from '../devices/backoff.js';
import type { ManagedNode } from './managed-node.js';
import type { NodeTable } from './node-table.js';

const TIMEOUT = policyKey('session.suspend-timeout-seconds', kind.clamped(kind.number(0, 2 ** 31 - 1)));

const log = logger('s-node');

const DEFAULT_SECONDS = 5;
/** To suspend a device that has failed, as a busy card does, makes the daemon try it again. A stream waits for that. */
const LONGEST_RETRY_MS = 4000;
/** The longest wait that a timer can do. */
const MAX_DELAY_MS = 2 ** 31 - 1;

export function suspend(node: ManagedNode): void {
  node.global.proxy?.call('sendCommand', {
    command: pod.object(ObjectType.NodeCommand, NodeCommand.Suspend),
  });
}

/** Suspends devices that have been idle for `session.suspend-timeout-seconds`. Returns what stops that. */
export function suspendIdleDevices(nodes: NodeTable, policy: Policy): () => void {
  const waits = new Map<ManagedNode, { seconds: number | 'retry'; timer: NodeJS.Timeout }>();
  const backoffs = new WeakMap<ManagedNode, Backoff>();
  const retryMs = (node: ManagedNode): number => {
    const backoff = backoffs.get(node) ?? new Backoff(LONGEST_RETRY_MS);
    backoffs.set(node, backoff);
    return backoff.next();
  };
  const cancel = (node: ManagedNode): void => {
    clearTimeout(waits.get(node)?.timer);
    waits.delete(node);
  };
  const update = (node: ManagedNode): void => {
    const state = node.global.info?.state;
    const isIdle = !node.isStream && state === NodeState.Idle && policy.features.has('hooks.node.suspend');
    const idleSeconds = isIdle ? (TIMEOUT.read(node.props) ?? DEFAULT_SECONDS) : 0;
    const seconds = !node.isStream && state === NodeState.Error ? 'retry' : idleSeconds;
    if (waits.get(node)?.seconds === seconds) return;
    cancel(node);
    const ms = seconds === 'retry' ? retryMs(node) : seconds * 1000;
    if (ms <= 0) return;
    const expire = (): void => {
      waits.delete(node);
      log.info(
        `suspending ${node.label}, which has ${seconds === 'retry' ? 'failed' : `been idle for ${seconds} s`}`,
      );
      suspend(node);
    };
    waits.set(node, { seconds, timer: setTimeout(expire, Math.min(ms, MAX_DELAY_MS)) });
  };
  nodes.listen({ added: update, infoChanged: update, propsChanged: update, removed: cancel });
  return () => [...waits.keys()].forEach(cancel);
}
