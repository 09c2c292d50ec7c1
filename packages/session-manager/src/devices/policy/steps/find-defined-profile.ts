import { declareKey, type Key, kind } from '@pipeloom/spa';
import { profileNamed, type ProfileStep } from './step.js';

export const DEFINED_PROFILE: Key<string> = declareKey('object', 'device.profile', kind.text);

/** The profile that a rule, or whoever made the device, has named. */
export const findDefinedProfile: ProfileStep = {
  name: 'find-defined-profile',
  feature: 'policy.device.profile',
  find(query) {
    const choice = profileNamed(query, DEFINED_PROFILE.read(query.props));
    return choice && { choice, reason: `the device's ${DEFINED_PROFILE.name} names it` };
  },
};
