import { profileNamed, type ProfileStep } from './step.js';

export const findSavedProfile: ProfileStep = {
  name: 'find-saved-profile',
  feature: 'hooks.device.profile.state',
  find(query) {
    const choice = profileNamed(query, query.saved);
    return choice && { choice, reason: 'the user chose it last' };
  },
};
