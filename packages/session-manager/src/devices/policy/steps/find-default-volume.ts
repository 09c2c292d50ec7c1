import type { VolumeStep } from './step.js';

export const findDefaultVolume: VolumeStep = {
  name: 'find-default-volume',
  feature: 'policy.device.routes',
  find({ route, defaults }) {
    const side = route.isOutput ? 'sink' : 'source';
    return {
      choice: { mute: false, volumes: [defaults[side]] },
      reason: `none is saved, so device.routes.default-${side}-volume applies`,
    };
  },
};
