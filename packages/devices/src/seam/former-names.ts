import type { Profile, Route } from '@pipeloom/spa';

/** What an earlier release called the parts of a device, so that the state saved under those names keeps its effect. */
export interface FormerNames {
  /** The routes that this one succeeds, the closest first. `all` are those of its device. */
  route(route: Route, all: readonly Route[]): string[];
  /** The factor by which a volume of that release sounds the same on a route. */
  gain(route: Route): number;
  /** What the `device.profile.name` of a node with these routes was, where no profile has that node any more. */
  node(name: string, routes: readonly Route[], profiles: readonly Profile[]): string[];
  /** The clear successor of a profile that the device no longer has. */
  profile(name: string, profiles: readonly Profile[]): Profile | undefined;
  /** Whether a profile that the device no longer has recorded nothing. */
  lacksInput(profile: string): boolean;
}
