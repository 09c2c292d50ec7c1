import type { ProfileStep } from './step.js';

/** `pro-audio` has no routes and so no saved volume. Only a user chooses it. */
export const findBestProfile: ProfileStep = {
  name: 'find-best-profile',
  feature: 'hooks.device.profile.find-best',
  find({ usable }) {
    const [choice] = usable
      .filter(({ name }) => name !== 'pro-audio')
      .sort((a, b) => b.priority - a.priority);
    return choice && { choice, reason: 'it has the highest priority of those that can be used' };
  },
};
