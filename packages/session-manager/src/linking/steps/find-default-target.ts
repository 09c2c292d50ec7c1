import type { TargetStep } from './step.js';

/** The default sink or source. */
export const findDefaultTarget: TargetStep = {
  name: 'find-default-target',
  feature: 'hooks.linking.target.find-default',
  find({ defaultChoice, accepts }) {
    if (!defaultChoice || !accepts(defaultChoice.node)) return undefined;
    return { target: defaultChoice.node, reason: `it is the default, because ${defaultChoice.reason}` };
  },
};
