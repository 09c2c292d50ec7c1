import { Availability, type Route } from '@pipeloom/spa';
import type { RouteStep } from './step.js';

/** A socket for either headphones or a microphone says only "unknown". Speakers say that when a plug is pulled. */
const hasPlug = ({ available, info }: Route): boolean =>
  available === Availability.yes ||
  (available === Availability.unknown && info.get('port.type') !== 'speaker');

/** Not for inputs, where a plug need not hold a microphone, and only priority decides. */
export const findPluggedRoute: RouteStep = {
  name: 'find-plugged-route',
  feature: 'hooks.device.routes.find-best',
  find({ changed = [] }) {
    const [choice] = changed
      .filter((route) => route.isOutput && hasPlug(route))
      .sort((a, b) => b.priority - a.priority);
    return choice && { choice, reason: 'it has just been plugged in' };
  },
};
