import { declareKey, kind } from '@pipeloom/spa';
import type { ProfileStep } from './step.js';

const PROFILE = declareKey('object', 'device.profile', kind.text);

/** The profile that a rule, or whoever made the device, has named. */
export const findDefinedProfile: ProfileStep = {
  name: 'find-defined-profile',
  feature: 'policy.device.profile',
  find({ props, usable }) {
    const choice = usable.find(({ name }) => name === PROFILE.read(props));
    return choice && { choice, reason: `the device's ${PROFILE.name} names it` };
  },
};
