import { kind } from '@pipeloom/spa';
import { policyKey } from '../../config/policy-key.js';
import type { ManagedNode } from '../../nodes/managed-node.js';
import type { TargetQuery, TargetStep } from './step.js';

const DONT_FALLBACK = policyKey('node.dont-fallback', kind.boolean);

/** The target that the user, a rule or the client has named. */
export const findDefinedTarget: TargetStep = {
  name: 'find-defined-target',
  feature: 'hooks.linking.target.find-defined',
  find(query) {
    const { stream, wish, nodes, accepts, passOver } = query;
    if (!wish || wish.handles.length === 0) return undefined;
    const named = [...new Set(wish.handles.flatMap((handle) => nodes.find(handle)))];
    const target = named.find((node) => isMeant(query, node) && accepts(node));
    if (target) return { target, reason: wish.reason };
    const name = wish.handles.at(-1) ?? '';
    if (named.length === 0) passOver(name, `${wish.reason}, but there is no such node`);
    if (!stream.flag(DONT_FALLBACK) || wish.source === 'saved') return undefined;
    return {
      target: undefined,
      reason: `its target ${name} is not available, and node.dont-fallback is set`,
    };
  },
};

/** A sink and a source may share a name, so a name alone never means a sink's monitor. */
function isMeant({ stream, wish, passOver }: TargetQuery, node: ManagedNode): boolean {
  const byName =
    (wish?.source === 'client' || wish?.source === 'rule') && wish.handles[0] !== `${node.serial}`;
  if (!byName || stream.flow === 'output' || node.flow === stream.targetFlow) return true;
  if (node.mediaClass === 'Audio/Duplex') return true;
  const reason =
    node.flow === 'input'
      ? 'to record the monitor of a sink by its name, set stream.capture.sink'
      : 'it is no sink, and stream.capture.sink is set';
  passOver(node.label, reason);
  return false;
}
