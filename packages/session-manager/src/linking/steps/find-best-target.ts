import type { TargetStep } from './step.js';

/** Where the default will not do: the device with the highest priority, and of those the newest. */
export const findBestTarget: TargetStep = {
  name: 'find-best-target',
  feature: 'hooks.linking.target.find-best',
  find({ stream, devices, accepts }) {
    const target = devices
      .filter((device) => device.media === stream.media && device.flow === stream.targetFlow)
      .sort((a, b) => b.priority - a.priority || b.serial - a.serial)
      .find(accepts);
    return target && { target, reason: 'it has the highest priority.session of the devices that are left' };
  },
};
