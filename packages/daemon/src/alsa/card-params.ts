// A card's profiles and routes as params.
import { Direction } from '@pipeloom/graph';
import {
  type Dict,
  dictOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  type Pod,
  ProfileKey,
  RouteKey,
} from '@pipeloom/spa';
import type { Mapping, Profile } from './profiles.js';
import type { RouteLevel } from './route-level.js';
import type { Route } from './routes.js';

function pairs(entries: Dict): Pod {
  return pod.struct(pod.int(entries.size), ...[...entries].flat().map(pod.string));
}

/** `nodes` goes into the info: by device, the properties of the node to make for it, as JSON. */
export function profileParam(
  id: number,
  index: number,
  profile: Profile,
  available: number,
  active?: { save: boolean; nodes: Dict },
): ObjectPod {
  const classes = [true, false].flatMap((captures) => {
    const devices = profile.mappings
      .filter((mapping) => mapping.captures === captures)
      .map(({ device }) => device);
    const fields = [
      pod.string(captures ? 'Audio/Source' : 'Audio/Sink'),
      pod.int(devices.length),
      pod.string('card.profile.devices'),
      pod.ints(devices),
    ];
    return devices.length > 0 ? pod.struct(...fields) : [];
  });
  return pod.object(ObjectType.Profile, id, {
    [ProfileKey.index]: pod.int(index),
    [ProfileKey.name]: pod.string(profile.name),
    [ProfileKey.description]: pod.string(profile.description),
    [ProfileKey.priority]: pod.int(profile.priority),
    [ProfileKey.available]: pod.id(available),
    [ProfileKey.info]: active && pairs(active.nodes),
    [ProfileKey.classes]: pod.struct(pod.int(classes.length), ...classes),
    [ProfileKey.save]: active && pod.bool(active.save),
  });
}

export function enumRouteParam(
  index: number,
  route: Route,
  available: number,
  profiles: readonly Profile[],
): ObjectPod {
  const users = profiles.flatMap(({ mappings }, at) =>
    mappings.some((mapping) => route.mappings.includes(mapping)) ? at : [],
  );
  return pod.object(ObjectType.Route, ParamId.EnumRoute, {
    [RouteKey.index]: pod.int(index),
    [RouteKey.direction]: pod.id(route.mappings[0]?.captures ? Direction.Input : Direction.Output),
    [RouteKey.name]: pod.string(route.name),
    [RouteKey.description]: pod.string(route.description),
    [RouteKey.priority]: pod.int(route.priority),
    [RouteKey.available]: pod.id(available),
    [RouteKey.info]: pairs(dictOf({ 'port.type': route.type })),
    [RouteKey.profiles]: pod.ints(users),
    [RouteKey.devices]: pod.ints(route.mappings.map(({ device }) => device)),
  });
}

export function activeRouteParam(
  listed: ObjectPod,
  { device }: Mapping,
  profile: number,
  level: RouteLevel,
): ObjectPod {
  return pod.withValues(
    { ...listed, id: ParamId.Route },
    {
      [RouteKey.device]: pod.int(device),
      [RouteKey.props]: pod.object(ObjectType.Props, ParamId.Route, level.values()),
      [RouteKey.profile]: pod.int(profile),
      [RouteKey.save]: pod.bool(level.save),
    },
  );
}
