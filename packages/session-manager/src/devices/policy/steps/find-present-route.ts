import { Availability } from '@pipeloom/spa';
import type { RouteStep } from './step.js';

/** To go from one empty jack to another gains nothing, and could turn a line input into a microphone. */
export const findPresentRoute: RouteStep = {
  name: 'find-present-route',
  feature: 'hooks.device.routes.find-best',
  find({ routes, present }) {
    const isEmpty = routes.every(({ available }) => available === Availability.no);
    const choice = isEmpty ? routes.find(({ index }) => index === present) : undefined;
    return choice && { choice, reason: 'it is in use, and nothing is plugged into any other' };
  },
};
