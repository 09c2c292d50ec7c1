// What a back end implements for one piece of hardware. Control thread only.
import type { Dict, pod, Profile, Route, RouteChoice } from '@pipeloom/spa';
import type { Guard } from '@pipeloom/sys-native';
import type { BufferedNode, WakeCause } from './buffered-node.js';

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
  /** By `card.profile.device`. Where there is no node, it waits for the end of the one that there was. */
  readonly nodeOf: (device: number) => Pick<BufferedNode, 'drain' | 'flush'>;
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
  /** The route is one that the node can use, or else one with `props` for a choice that keeps the route. */
  selectRoute(choice: RouteChoice): void;
  /** For a device that carries out a choice over time. The client that asked waits for it. */
  settled?(): Promise<void>;
  /** One of its nodes is about to run. Levels that it publishes here apply from the first sample. */
  wake?(cause: WakeCause): void;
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
  /** Properties that it has gained since it was made. Those that it has already win. */
  readonly props?: Dict | undefined;
  /** For bug reports. They are the `params` of its Props param. */
  readonly notes?: Dict;
}

export interface WantedNode {
  /** Its `card.profile.device`. */
  readonly device: number;
  /**
   * With `factory.name`, `media.class`, `device.profile.name` and `device.profile.description`. A change
   * reaches the node, unless a rule has given it another value.
   */
  readonly props: Dict;
  /** Whether the hardware is not ready for it yet. */
  readonly isHeldBack?: boolean;
  /** The route that it uses, if it has one. */
  readonly route: RouteInUse | undefined;
}

export interface RouteInUse {
  readonly index: number;
  /** Props for the Route param and for the node. With `softVolumes`, the node applies those. */
  readonly levels: pod.Values;
  /** Further Props and info, for the Route param alone. */
  readonly shown?: pod.Values;
  readonly info?: Dict;
  /** Whether it is silent until it is given a volume and a mute. */
  readonly awaitsLevels?: boolean;
  /** Whether the user has chosen any of this. */
  readonly save: boolean;
}
