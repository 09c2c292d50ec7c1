// A card's profiles and ports, read from its params. Pulse's port is the graph's route.
import type { GlobalOf } from '@pipeloom/client';
import {
  Availability,
  type Dict,
  Direction,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  ProfileKey,
  RouteKey,
} from '@pipeloom/spa';

export type Card = GlobalOf<'Device'>;

export interface Profile {
  readonly index: number;
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly available: boolean;
  readonly sinks: number;
  readonly sources: number;
}

export interface Port {
  readonly index: number;
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  /** An `Availability`. Pulse numbers them alike. */
  readonly availability: number;
  readonly isOutput: boolean;
  readonly props: Dict;
  readonly profiles: readonly number[];
  /** The values of `card.profile.device` of the nodes that it serves. */
  readonly devices: readonly number[];
}

/** The port that one node of a card uses, with the volume that is set there. */
export interface ActiveRoute {
  readonly card: Card;
  readonly device: number;
  readonly index: number;
  readonly props: ObjectPod | undefined;
}

export function profilesOf(card: Card): Profile[] {
  return (card.params.get(ParamId.EnumProfile) ?? []).map((param) => {
    const name = get.string(param, ProfileKey.name) ?? 'unknown';
    const classes = (get.struct(param, ProfileKey.classes) ?? []).map((entry) => get.struct(entry) ?? []);
    const count = (mediaClass: string): number =>
      classes.reduce(
        (sum, [key, nodes]) => sum + (get.string(key) === mediaClass ? (get.int(nodes) ?? 0) : 0),
        0,
      );
    return {
      index: get.int(param, ProfileKey.index) ?? -1,
      name,
      description: get.string(param, ProfileKey.description) ?? name,
      priority: get.int(param, ProfileKey.priority) ?? 0,
      available: get.id(param, ProfileKey.available) !== Availability.no,
      sinks: count('Audio/Sink'),
      sources: count('Audio/Source'),
    };
  });
}

export function activeProfileIndex(card: Card): number | undefined {
  return get.int(card.params.get(ParamId.Profile)?.[0], ProfileKey.index);
}

export function portsOf(card: Card): Port[] {
  return (card.params.get(ParamId.EnumRoute) ?? []).map((param) => {
    const name = get.string(param, RouteKey.name) ?? 'unknown';
    const info = [...(get.pairs(param, RouteKey.info) ?? [])];
    return {
      index: get.int(param, RouteKey.index) ?? -1,
      name,
      description: get.string(param, RouteKey.description) ?? name,
      priority: get.int(param, RouteKey.priority) ?? 0,
      availability: get.id(param, RouteKey.available) ?? Availability.unknown,
      isOutput: get.id(param, RouteKey.direction) === Direction.Output,
      props: new Map(info.map(([key, value]) => [key, get.string(value) ?? ''])),
      profiles: get.ints(param, RouteKey.profiles) ?? [],
      devices: get.ints(param, RouteKey.devices) ?? [],
    };
  });
}

export function activeRouteOf(card: Card, device: number): ActiveRoute | undefined {
  const param = card.params.get(ParamId.Route)?.find((route) => get.int(route, RouteKey.device) === device);
  const index = get.int(param, RouteKey.index);
  return index === undefined ? undefined : { card, device, index, props: get.object(param, RouteKey.props) };
}

/** The param that selects a port for a device, and sets `props` on it. */
export function routeParam(index: number, device: number, props?: ObjectPod): ObjectPod {
  return pod.object(ObjectType.Route, ParamId.Route, {
    [RouteKey.index]: pod.int(index),
    [RouteKey.device]: pod.int(device),
    [RouteKey.props]: props,
    [RouteKey.save]: pod.bool(true),
  });
}
