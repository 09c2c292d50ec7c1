import type { VolumeStep } from './step.js';

export const findSavedVolume: VolumeStep = {
  name: 'find-saved-volume',
  feature: 'hooks.device.routes.state',
  find: ({ saved }) => saved && { choice: saved, reason: 'the user set it last' },
};
