// Cards. Pulse's port is a device's route.
import type { GlobalOf } from '@pipeloom/client';
import {
  type ActiveRoute,
  activeRoutesIn,
  type ObjectPod,
  type Profile,
  routeChoiceToPod,
} from '@pipeloom/spa';

export type Card = GlobalOf<'Device'>;

/** The port that one node of a card uses, with the volume that is set there. */
export interface CardRoute extends ActiveRoute {
  readonly card: Card;
}

/** How many nodes of a class a profile has. */
export function countOf({ classes }: Profile, mediaClass: 'Audio/Sink' | 'Audio/Source'): number {
  return classes.reduce((sum, each) => sum + (each.mediaClass === mediaClass ? each.count : 0), 0);
}

export function activeRouteOf(card: Card, device: number): CardRoute | undefined {
  const route = activeRoutesIn(card.params).find((each) => each.device === device);
  return route && { ...route, card };
}

/** The param with which a user selects a port for a device, and sets `props` on it. */
export function routeParam(index: number, device: number, props?: ObjectPod): ObjectPod {
  return routeChoiceToPod({ index, device, props, save: true });
}
