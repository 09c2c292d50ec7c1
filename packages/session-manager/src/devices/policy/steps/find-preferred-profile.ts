import { applyRules, declareRules } from '@pipeloom/context';
import { declareKey, kind } from '@pipeloom/spa';
import type { ProfileStep } from './step.js';

const SCOPE = 'device.profile.priority.properties';
const RULES = declareRules('device.profile.priority.rules', ['wireplumber.conf'], [SCOPE]);
const PRIORITIES = declareKey(SCOPE, 'priorities', kind.listOf(kind.text));

/** The first that can be used of the profiles that a rule lists for the device. */
export const findPreferredProfile: ProfileStep = {
  name: 'find-preferred-profile',
  feature: 'hooks.device.profile.find-preferred',
  find({ props, config, usable }) {
    const names = PRIORITIES.read(applyRules(RULES.read(config), props)) ?? [];
    const [choice] = names.flatMap((wanted) => usable.filter(({ name }) => name === wanted));
    return choice && { choice, reason: `it is the first in ${RULES.name} that can be used` };
  },
};
