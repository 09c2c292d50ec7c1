// The Profile, EnumProfile, Route and EnumRoute params of a device, both ways. Any client can implement a device, so
// every field may be missing: a param without an index is left out, and other fields get a neutral value.
import { Availability, Direction, ObjectType, ParamId, PropertyFlag } from '../constants/graph.js';
import { ProfileKey, RouteKey } from '../constants/keys.js';
import { type Dict, dictBool, dictOf } from '../dict.js';
import * as pod from '../pod/build.js';
import * as get from '../pod/get.js';
import type { ObjectPod, Pod } from '../pod/types.js';

/** Whether something is plugged in. Pulse numbers these alike. */
export type Available = (typeof Availability)[keyof typeof Availability];

/** The nodes of one `media.class` that a profile has. */
export interface ProfileClass {
  readonly mediaClass: string;
  readonly count: number;
  /** The `card.profile.device` of each. A device need not tell them. */
  readonly devices: readonly number[];
}

export interface Profile {
  readonly index: number;
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly available: Available;
  readonly classes: readonly ProfileClass[];
}

export interface ActiveProfile extends Profile {
  readonly info: Dict;
  /** Whether the user has chosen it. */
  readonly save: boolean;
}

/** A way in or out of a device, such as its headphones. Pulse calls it a port. */
export interface Route {
  readonly index: number;
  readonly isOutput: boolean;
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly available: Available;
  readonly info: Dict;
  /** The indexes of the profiles that can use it. */
  readonly profiles: readonly number[];
  /** The `card.profile.device` of each node that can use it. */
  readonly devices: readonly number[];
  /** A Props object with what is set for it. Only a device that knows `keepsRoute` has one in EnumRoute. */
  readonly props?: ObjectPod | undefined;
}

/** The route that one node uses. */
export interface ActiveRoute extends Route {
  /** The node's `card.profile.device`. */
  readonly device: number;
  readonly profile: number | undefined;
  /** A Props object with the volume. */
  readonly props: ObjectPod | undefined;
  /** Whether the user has chosen the route or its volume. */
  readonly save: boolean;
  /** Our own devices: it is silent until it is given a volume and a mute, and those in `props` are nobody's. */
  readonly awaitsLevels?: boolean | undefined;
}

/** What a client sets as Profile: an index, or else a name. */
export interface ProfileChoice {
  readonly index?: number | undefined;
  readonly name?: string | undefined;
  readonly save?: boolean | undefined;
}

/** What a client sets as Route. */
export interface RouteChoice {
  readonly index: number;
  readonly device: number;
  readonly props?: ObjectPod | undefined;
  readonly save?: boolean | undefined;
  /** Our own devices: `props` only fill in what the route lacks. Without `props`, the device picks the levels. */
  readonly isFallback?: boolean | undefined;
  /** Our own devices: the route gets `props`, and no node changes over to it. */
  readonly keepsRoute?: boolean | undefined;
}

/** The params of a device by `ParamId`, as a client's view keeps them. */
type DeviceParams = ReadonlyMap<number, readonly ObjectPod[]>;

const DEVICES_LABEL = 'card.profile.devices';
/** In the info of a Route, where PipeWire passes them by. */
const AWAITS_LEVELS = 'pipeloom.awaits-volume';
const IS_FALLBACK = 'pipeloom.fallback';
const KEEPS_ROUTE = 'pipeloom.keep-route';

export function profilesIn(params: DeviceParams): Profile[] {
  return params.get(ParamId.EnumProfile)?.flatMap((param) => profileFromPod(param) ?? []) ?? [];
}

export function activeProfileIn(params: DeviceParams): ActiveProfile | undefined {
  const param = params.get(ParamId.Profile)?.[0];
  const profile = param && profileFromPod(param);
  const save = get.bool(param, ProfileKey.save) ?? false;
  return profile && { ...profile, info: infoFromPod(get.value(param, ProfileKey.info)), save };
}

export function routesIn(params: DeviceParams): Route[] {
  return params.get(ParamId.EnumRoute)?.flatMap((param) => routeFromPod(param) ?? []) ?? [];
}

export function activeRoutesIn(params: DeviceParams): ActiveRoute[] {
  return (params.get(ParamId.Route) ?? []).flatMap((param) => {
    const [route, choice] = [routeFromPod(param), routeChoiceFromPod(param)];
    if (!route || !choice) return [];
    const { device, props, save = false } = choice;
    const active = { ...route, device, profile: get.int(param, RouteKey.profile), props, save };
    return dictBool(route.info, AWAITS_LEVELS) ? { ...active, awaitsLevels: true } : active;
  });
}

/** An EnumProfile param. */
export function profileToPod(profile: Profile): ObjectPod {
  return pod.object(ObjectType.Profile, ParamId.EnumProfile, profileValues(profile));
}

export function activeProfileToPod(profile: ActiveProfile): ObjectPod {
  return pod.object(ObjectType.Profile, ParamId.Profile, {
    ...profileValues(profile),
    [ProfileKey.info]: infoToPod(profile.info),
    [ProfileKey.save]: pod.bool(profile.save),
  });
}

/** An EnumRoute param. */
export function routeToPod(route: Route): ObjectPod {
  return pod.object(ObjectType.Route, ParamId.EnumRoute, {
    [RouteKey.index]: pod.int(route.index),
    [RouteKey.direction]: pod.id(route.isOutput ? Direction.Output : Direction.Input),
    [RouteKey.name]: pod.string(route.name),
    [RouteKey.description]: pod.string(route.description),
    [RouteKey.priority]: pod.int(route.priority),
    [RouteKey.available]: pod.id(route.available),
    [RouteKey.info]: pod.flagged(PropertyFlag.HintDict, infoToPod(route.info)),
    [RouteKey.profiles]: pod.ints(route.profiles),
    [RouteKey.devices]: pod.ints(route.devices),
    [RouteKey.props]: route.props,
  });
}

export function activeRouteToPod(route: ActiveRoute): ObjectPod {
  const info = route.awaitsLevels ? dictOf(route.info, { [AWAITS_LEVELS]: true }) : route.info;
  return pod.withValues(
    { ...routeToPod({ ...route, info }), id: ParamId.Route },
    { ...routeChoiceValues(route), [RouteKey.profile]: optional(pod.int, route.profile) },
  );
}

export function profileChoiceToPod({ index, name, save }: ProfileChoice): ObjectPod {
  return pod.object(ObjectType.Profile, ParamId.Profile, {
    [ProfileKey.index]: optional(pod.int, index),
    [ProfileKey.name]: optional(pod.string, name),
    [ProfileKey.save]: optional(pod.bool, save),
  });
}

export function profileChoiceFromPod(param: ObjectPod | null): ProfileChoice {
  return {
    index: get.int(param, ProfileKey.index),
    name: get.string(param, ProfileKey.name),
    save: get.bool(param, ProfileKey.save),
  };
}

export function routeChoiceToPod(choice: RouteChoice): ObjectPod {
  const info = dictOf({
    [IS_FALLBACK]: choice.isFallback || undefined,
    [KEEPS_ROUTE]: choice.keepsRoute || undefined,
  });
  return pod.object(ObjectType.Route, ParamId.Route, {
    ...routeChoiceValues(choice),
    [RouteKey.info]: info.size > 0 ? infoToPod(info) : undefined,
  });
}

/** Undefined unless it names both a route and a node. */
export function routeChoiceFromPod(param: ObjectPod | null): RouteChoice | undefined {
  const [index, device] = [get.int(param, RouteKey.index), get.int(param, RouteKey.device)];
  if (index === undefined || device === undefined) return undefined;
  const info = infoFromPod(get.value(param, RouteKey.info));
  return {
    index,
    device,
    props: get.object(param, RouteKey.props),
    save: get.bool(param, RouteKey.save),
    isFallback: dictBool(info, IS_FALLBACK),
    keepsRoute: dictBool(info, KEEPS_ROUTE),
  };
}

function profileFromPod(param: ObjectPod): Profile | undefined {
  const index = get.int(param, ProfileKey.index);
  if (index === undefined) return undefined;
  const name = get.string(param, ProfileKey.name) ?? 'unknown';
  return {
    index,
    name,
    description: get.string(param, ProfileKey.description) ?? name,
    priority: get.int(param, ProfileKey.priority) ?? 0,
    available: availableFromId(get.id(param, ProfileKey.available)),
    classes: (get.struct(param, ProfileKey.classes) ?? []).flatMap((entry) => classFromPod(entry) ?? []),
  };
}

/** The count that may stand before the classes is no Struct, and so is skipped. */
function classFromPod(entry: Pod): ProfileClass | undefined {
  const [name, count, ...rest] = get.struct(entry) ?? [];
  const mediaClass = get.string(name);
  if (mediaClass === undefined) return undefined;
  const devices = get.ints(get.pairs(pod.struct(...rest))?.get(DEVICES_LABEL)) ?? [];
  return { mediaClass, count: get.int(count) ?? devices.length, devices };
}

function profileValues({ index, name, description, priority, available, classes }: Profile): pod.Values {
  const entries = classes.map(({ mediaClass, count, devices }) =>
    pod.struct(pod.string(mediaClass), pod.int(count), pod.string(DEVICES_LABEL), pod.ints(devices)),
  );
  return {
    [ProfileKey.index]: pod.int(index),
    [ProfileKey.name]: pod.string(name),
    [ProfileKey.description]: pod.string(description),
    [ProfileKey.priority]: pod.int(priority),
    [ProfileKey.available]: pod.id(available),
    [ProfileKey.classes]: pod.struct(pod.int(entries.length), ...entries),
  };
}

function routeFromPod(param: ObjectPod): Route | undefined {
  const index = get.int(param, RouteKey.index);
  if (index === undefined) return undefined;
  const name = get.string(param, RouteKey.name) ?? 'unknown';
  return {
    index,
    isOutput: get.id(param, RouteKey.direction) === Direction.Output,
    name,
    description: get.string(param, RouteKey.description) ?? name,
    priority: get.int(param, RouteKey.priority) ?? 0,
    available: availableFromId(get.id(param, RouteKey.available)),
    info: infoFromPod(get.value(param, RouteKey.info)),
    profiles: get.ints(param, RouteKey.profiles) ?? [],
    devices: get.ints(param, RouteKey.devices) ?? [],
    props: get.object(param, RouteKey.props),
  };
}

function routeChoiceValues({ index, device, props, save }: RouteChoice): pod.Values {
  return {
    [RouteKey.index]: pod.int(index),
    [RouteKey.device]: pod.int(device),
    [RouteKey.props]: props,
    [RouteKey.save]: optional(pod.bool, save),
  };
}

function availableFromId(id: number | undefined): Available {
  return id === Availability.no || id === Availability.yes ? id : Availability.unknown;
}

function infoFromPod(info: Pod | undefined): Dict {
  return new Map([...(get.pairs(info) ?? [])].map(([key, value]) => [key, get.string(value) ?? '']));
}

function infoToPod(info: Dict): Pod {
  return pod.struct(pod.int(info.size), ...[...info].flat().map(pod.string));
}

function optional<Value>(make: (value: Value) => Pod, value: Value | undefined): Pod | undefined {
  return value === undefined ? undefined : make(value);
}
