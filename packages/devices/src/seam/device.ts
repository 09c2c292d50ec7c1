// What a back end implements for one piece of hardware. Control thread only.
import type { Dict, pod, Profile, Route, RouteChoice } from '@pipeloom/spa';
import type { Guard } from '@pipeloom/sys-native';

/** The property that a device gains as it ends by itself, with the cause. One that a user destroys lacks it. */
export const FAULT_KEY = 'pipeloom.device.fault';

/** Opens the hardware that the properties name, or throws. It must not call the host before `start`. */
export type DeviceFactory = (props: Dict, host: DeviceHost) => BackendDevice;

export interface DeviceHost {
  /** For every listener, timer and descriptor. A throw ends the device and its nodes. */
  readonly guard: Guard;
  /** Says that `describe` has a new answer, other than after a call of the host's. */
  readonly changed: () => void;
  /** Says that the hardware has gone. */
  readonly gone: () => void;
}

/** An error with a `code` from a `select` method goes to the client that asked. Any other ends the device. */
export interface BackendDevice {
  /** What the hardware says of itself. Those that it was made with win. */
  readonly props: Dict;
  /** @param props all that the device has, after rules */
  start(props: Dict): void;
  describe(): DeviceState;
  /** The nodes that the profile lacks are gone by then. */
  selectProfile(index: number): void;
  /** The route is one that the node can use. */
  selectRoute(choice: RouteChoice): void;
  /** The guard is closed by then. */
  close(): void;
}

export interface DeviceState {
  readonly profiles: readonly Profile[];
  /** The index of the active one. A device starts in `off`, and the session manager chooses. */
  readonly profile: number;
  readonly routes: readonly Route[];
  /** Those that the active profile wants. */
  readonly nodes: readonly WantedNode[];
}

export interface WantedNode {
  /** Its `card.profile.device`. */
  readonly device: number;
  /** With `factory.name`, `media.class`, `device.profile.name` and `device.profile.description`. */
  readonly props: Dict;
  /** The route that it uses, if it has one. */
  readonly route: RouteInUse | undefined;
}

export interface RouteInUse {
  readonly index: number;
  /** Props for the Route param and for the node. With `softVolumes`, the node applies those. */
  readonly levels: pod.Values;
  /** Whether the user has chosen any of this. */
  readonly save: boolean;
}
