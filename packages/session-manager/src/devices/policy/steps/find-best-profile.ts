import { Availability, type Profile } from '@pipeloom/spa';
import type { ProfileStep } from './step.js';

const rankOf = ({ name, available }: Profile): number =>
  name === 'off' ? 0 : available === Availability.yes ? 2 : 1;

/** `pro-audio` has no routes and so no saved volume. Only a user chooses it. */
export const findBestProfile: ProfileStep = {
  name: 'find-best-profile',
  feature: 'hooks.device.profile.find-best',
  find({ usable }) {
    const [choice] = usable
      .filter(({ name, available }) => name !== 'pro-audio' && available !== Availability.no)
      .sort((a, b) => rankOf(b) - rankOf(a) || b.priority - a.priority);
    return choice && { choice, reason: 'it has the highest priority of those that can be used' };
  },
};
