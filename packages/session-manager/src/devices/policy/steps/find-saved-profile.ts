import type { ProfileStep } from './step.js';

export const findSavedProfile: ProfileStep = {
  name: 'find-saved-profile',
  feature: 'hooks.device.profile.state',
  find({ usable, saved }) {
    const choice = usable.find(({ name }) => name === saved);
    return choice && { choice, reason: 'the user chose it last' };
  },
};
