import type { Config } from '@pipeloom/context';
import { Availability, type Dict, type Profile, type Route } from '@pipeloom/spa';
import type { Feature } from '../../../config/features.js';
import type { SavedStream } from '../../../state/saved-stream.js';

export interface Finding<Choice> {
  readonly choice: Choice;
  readonly reason: string;
}

export interface Step<Query, Choice> {
  readonly name: string;
  readonly feature: Feature;
  /** Undefined leaves it to the next step. */
  find(query: Query): Finding<Choice> | undefined;
}

/** A profile that the user chose. */
export interface ProfileWish {
  readonly name: string;
  /** Whether nothing seemed to be plugged in at the time. Its jacks then do not count. */
  readonly isForced: boolean;
}

/** What a step may know about a device that needs a profile. */
export interface ProfileQuery {
  readonly props: Dict;
  readonly config: Config;
  /** Without those that need something plugged in that is not, or would change the inputs of the user's choice. */
  readonly usable: readonly Profile[];
  /** The name of the one that the user chose last. */
  readonly saved: string | undefined;
  /** Likewise, since the device came. */
  readonly chosen?: string | undefined;
  /** The present name of a profile, which may have had another. */
  readonly successorOf?: (name: string) => string | undefined;
}

/** The route that the user chose for a node. */
export interface SavedRoute {
  readonly name: string;
  /** Which of the node's routes had something plugged in at the time. */
  readonly plugged: readonly string[];
  /** Whether the route was shown as unavailable at the time. */
  readonly isForced?: boolean;
}

/** What a step may know about a node that needs a route. */
export interface RouteQuery {
  /** All that the node can use. */
  readonly routes: readonly Route[];
  readonly saved: SavedRoute | undefined;
  /** Those of `routes` whose jack has just changed. */
  readonly changed?: readonly Route[];
  /** The index of the one that it has been using. */
  readonly present?: number | undefined;
}

export interface FormerLevels {
  /** Where they are saved. */
  readonly key: string;
  readonly levels: SavedStream;
  /** Whether they were converted, by a factor that may not hold once the mixer has been set. */
  readonly isScaled?: boolean;
}

/** What a step may know about a route that needs a volume. */
export interface VolumeQuery {
  readonly route: Route;
  readonly saved: SavedStream | undefined;
  /** Those of a route that this one succeeds. */
  readonly former?: FormerLevels | undefined;
  /** Linear factors. */
  readonly defaults: { readonly sink: number; readonly source: number };
}

export type ProfileStep = Step<ProfileQuery, Profile>;
export type RouteStep = Step<RouteQuery, Route>;
export type VolumeStep = Step<VolumeQuery, SavedStream>;

/** The usable profile that has or had a name. */
export function profileNamed(
  { usable, successorOf }: ProfileQuery,
  name: string | undefined,
): Profile | undefined {
  const present = name === undefined ? undefined : (successorOf?.(name) ?? name);
  return usable.find((profile) => profile.name === present);
}

export function pluggedAmong(routes: readonly Route[]): string[] {
  return routes.filter(({ available }) => available === Availability.yes).map(({ name }) => name);
}
