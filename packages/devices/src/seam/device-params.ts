// The state of a back end's device, as params.
import type { ParamSet } from '@pipeloom/graph';
import {
  activeProfileToPod,
  activeRouteToPod,
  dictOf,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  profileToPod,
  PropKey,
  routeToPod,
} from '@pipeloom/spa';
import type { DeviceState } from './device.js';
import { wantedNodesToInfo } from './wanted-nodes.js';

const { Read, ReadWrite } = ParamInfoFlag;

/** @param isProfileChosen whether the user has chosen the active profile */
export function setDeviceParams(params: ParamSet, state: DeviceState, isProfileChosen: boolean): void {
  const { profiles, profile, routes, nodes, notes } = state;
  const activeProfile = profiles
    .filter(({ index }) => index === profile)
    .map((each) => activeProfileToPod({ ...each, info: wantedNodesToInfo(nodes), save: isProfileChosen }));
  const activeRoutes = nodes.flatMap(({ device, route: used }) => {
    const route = routes.find(({ index }) => index === used?.index);
    if (!route || !used) return [];
    const { levels, shown, save, awaitsLevels } = used;
    const props = pod.object(ObjectType.Props, ParamId.Route, { ...levels, ...shown });
    const info = dictOf(route.info, used.info);
    return activeRouteToPod({ ...route, info, device, profile, props, save, awaitsLevels });
  });
  params.set(ParamId.EnumProfile, profiles.map(profileToPod), Read);
  params.set(ParamId.Profile, activeProfile, ReadWrite);
  params.set(ParamId.EnumRoute, routes.map(routeToPod), Read);
  params.set(ParamId.Route, activeRoutes, ReadWrite);
  if (!notes) return;
  const pairs = pod.struct(...[...notes].flat().map(pod.string));
  params.set(ParamId.Props, [pod.object(ObjectType.Props, ParamId.Props, { [PropKey.params]: pairs })], Read);
}
