import { Availability } from '@pipeloom/spa';
import type { RouteStep } from './step.js';

const RANKS = { [Availability.yes]: 2, [Availability.unknown]: 1, [Availability.no]: 0 };

/** What is plugged in beats what has no jack. Even an empty jack is chosen, so that its node gets a volume. */
export const findBestRoute: RouteStep = {
  name: 'find-best-route',
  feature: 'hooks.device.routes.find-best',
  find({ routes }) {
    const [choice] = routes.toSorted(
      (a, b) => RANKS[b.available] - RANKS[a.available] || b.priority - a.priority,
    );
    const among = choice?.available === Availability.yes ? 'that are plugged in' : 'that are left';
    return choice && { choice, reason: `it has the highest priority of those ${among}` };
  },
};
