import type { Features } from '../config/features.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import { findBestTarget } from './steps/find-best-target.js';
import { findDefaultTarget } from './steps/find-default-target.js';
import { findDefinedTarget } from './steps/find-defined-target.js';
import { findRoleTarget } from './steps/find-role-target.js';
import type { Finding, TargetQuery, TargetStep } from './steps/step.js';

/** The first step that has an answer decides. */
const STEPS: readonly TargetStep[] = [findDefinedTarget, findRoleTarget, findDefaultTarget, findBestTarget];

export interface Decision extends Finding {
  /** The step that decided, if any did. */
  readonly step: Pick<TargetStep, 'name'> | undefined;
  /** Why each target that a step looked at was not taken. */
  readonly passedOver: ReadonlyMap<string, string>;
}

export function chooseTarget(
  facts: Omit<TargetQuery, 'accepts' | 'passOver'>,
  features: Features,
  refusalOf: (target: ManagedNode) => string | undefined,
): Decision {
  const passedOver = new Map<string, string>();
  const query: TargetQuery = {
    ...facts,
    passOver: (target, reason) => passedOver.set(target, reason),
    accepts: (target) => {
      const refusal = refusalOf(target);
      if (refusal !== undefined) passedOver.set(target.label, refusal);
      return refusal === undefined;
    },
  };
  for (const step of STEPS) {
    const finding = features.has(step.feature) ? step.find(query) : undefined;
    if (finding) return { ...finding, step, passedOver };
  }
  return { target: undefined, reason: 'no target node is available', step: undefined, passedOver };
}
