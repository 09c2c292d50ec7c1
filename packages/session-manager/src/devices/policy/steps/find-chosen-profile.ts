import type { ProfileStep } from './step.js';

/** It holds for as long as the device is there, also where nothing is saved. */
export const findChosenProfile: ProfileStep = {
  name: 'find-chosen-profile',
  feature: 'policy.device.profile',
  find({ usable, chosen }) {
    const choice = usable.find(({ name }) => name === chosen);
    return choice && { choice, reason: 'the user has chosen it since the device came' };
  },
};
