import type { VolumeStep } from './step.js';

export const findFormerVolume: VolumeStep = {
  name: 'find-former-volume',
  feature: 'hooks.device.routes.state',
  find: ({ former }) =>
    former && { choice: former.levels, reason: `the user set it under the former name ${former.key}` },
};
