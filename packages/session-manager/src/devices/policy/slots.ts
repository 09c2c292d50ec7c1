import type { GlobalOf } from '@pipeloom/client';
import { activeProfileIn, type ActiveRoute, activeRoutesIn, type Route, routesIn } from '@pipeloom/spa';
import type { Policy } from '../../config/policy.js';

/** As much of a device as the policy looks at. */
export type Device = Pick<GlobalOf<'Device'>, 'props' | 'params'>;
export type Rules = Pick<Policy, 'config' | 'features' | 'settings'>;

/** One node of the active profile. */
export interface Slot {
  /** Its `card.profile.device`. */
  readonly device: number;
  /** All that it can use. */
  readonly routes: readonly Route[];
  readonly active: ActiveRoute | undefined;
}

export function slotsOf({ params }: Device): Slot[] {
  const [profile, routes, actives] = [activeProfileIn(params), routesIn(params), activeRoutesIn(params)];
  const listed = profile?.classes.flatMap(({ devices }) => devices) ?? [];
  const offered = routes.filter(
    ({ profiles }) => !profile || profiles.length === 0 || profiles.includes(profile.index),
  );
  return [...new Set([...actives.map(({ device }) => device), ...listed])].map((device) => ({
    device,
    routes: offered.filter(({ devices }) => devices.includes(device)),
    active: actives.find((route) => route.device === device),
  }));
}
