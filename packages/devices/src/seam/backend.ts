// What a kind of hardware gives the services. This much of a back end is loaded by the daemon, the session manager
// and `pipeloom check` alike, so everything else is behind a dynamic import.
import type { Config, Rule, Section } from '@pipeloom/context';
import type { MediaNode } from '@pipeloom/graph';
import type { Dict } from '@pipeloom/spa';
import type { Guard } from '@pipeloom/sys-native';
import type { DeviceFactory } from './device.js';
import type { FormerNames } from './former-names.js';

export type Lazy<Value> = () => Promise<Value>;

/** The node's `info.props` are `props` with the factory's defaults added. */
export type NodeFactory = (props: Dict) => MediaNode;

export interface DeviceBackend {
  /** Its devices are named `NAME_card.…`, and their nodes `NAME_output.…` and `NAME_input.…`. */
  readonly name: string;
  /** Its switch in `wireplumber.profiles`. */
  readonly feature: `monitor.${string}`;
  /** The switch of all hardware of its sort. */
  readonly partOf: `hardware.${string}`;
  /** `rules` apply to its devices and nodes before they are made. */
  readonly sections: { readonly rules: Section<readonly Rule[]> };
  /** The property of a device that holds the `id` of its hardware. A new session manager adopts by it. */
  readonly idKey: string;
  /**
   * What a node gains before rules, or has otherwise than usual.
   * @param context the session manager's own properties
   */
  readonly nodeProps?: (node: Dict, device: Dict, context: Dict) => Dict;
  readonly former?: Lazy<FormerNames>;
  /** Runs in the session manager, and ends when the host's guard closes. */
  readonly discover: (host: DiscoveryHost) => AsyncIterable<Found | Lost | Listed>;
  /** By `factory.name`. They run in the daemon. */
  readonly devices: Readonly<Record<string, Lazy<DeviceFactory>>>;
  /** By `factory.name`. They run in the daemon. */
  readonly nodes: Readonly<Record<string, Lazy<NodeFactory>>>;
}

export interface DiscoveryHost {
  /** Stands before /dev, /sys, /proc and the system's data on hardware. */
  readonly root: string;
  /** It changes with a reload. */
  readonly config: () => Config;
  /** For every listener, timer and descriptor. A throw ends this discovery, and its devices stay. */
  readonly guard: Guard;
}

/** Hardware that is there. Its device is made unless it has one, so to repeat this tries a failed one again. */
export interface Found {
  readonly kind: 'found';
  /** Tells it from all else that the back end finds. */
  readonly id: string;
  /** For the device's name, by which its state is saved. It should be the same after a reboot. */
  readonly name: string;
  /** Ends the name if another device has it. */
  readonly suffix: string;
  /** Where it is plugged in, if its name does not say. Hardware of one name is told apart by this. */
  readonly place?: string | undefined;
  /** The places of the other hardware of this name that is there. */
  readonly twins?: readonly string[];
  /** The `name` that an earlier release gave it. */
  readonly formerName?: string;
  /** With the `factory.name` of its device. */
  readonly props: Dict;
}

export interface Lost {
  readonly kind: 'lost';
  readonly id: string;
}

/** All that was there at the start has been told. The session manager is not ready before. */
export interface Listed {
  readonly kind: 'listed';
}

/** A back end that exists only under PIPELOOM_TEST_PARTS=1. It declares its keys and sections inside `define`. */
export function forTests(define: () => DeviceBackend): DeviceBackend | undefined {
  return process.env.PIPELOOM_TEST_PARTS === '1' ? define() : undefined;
}
