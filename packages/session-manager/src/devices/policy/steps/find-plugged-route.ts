import { Availability } from '@pipeloom/spa';
import type { RouteStep } from './step.js';

/** Not for inputs, where a plug need not hold a microphone, and only priority decides. */
export const findPluggedRoute: RouteStep = {
  name: 'find-plugged-route',
  feature: 'hooks.device.routes.find-best',
  find({ changed = [] }) {
    const [choice] = changed
      .filter(({ isOutput, available }) => isOutput && available === Availability.yes)
      .sort((a, b) => b.priority - a.priority);
    return choice && { choice, reason: 'it has just been plugged in' };
  },
};
