import { applyRules, declareRules } from '@pipeloom/context';
import { declareKey, kind } from '@pipeloom/spa';
import { profileNamed, type ProfileStep } from './step.js';

const SCOPE = 'device.profile.priority.properties';
const RULES = declareRules('device.profile.priority.rules', ['wireplumber.conf'], [SCOPE]);
const PRIORITIES = declareKey(SCOPE, 'priorities', kind.listOf(kind.text));

/** The first that can be used of the profiles that a rule lists for the device. */
export const findPreferredProfile: ProfileStep = {
  name: 'find-preferred-profile',
  feature: 'hooks.device.profile.find-preferred',
  find(query) {
    const names = PRIORITIES.read(applyRules(RULES.read(query.config), query.props)) ?? [];
    const [choice] = names.flatMap((name) => profileNamed(query, name) ?? []);
    return choice && { choice, reason: `it is the first in ${RULES.name} that can be used` };
  },
};
