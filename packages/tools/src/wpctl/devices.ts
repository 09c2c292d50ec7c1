// Choosing the profile of a sound card, and the route of one of its nodes.
import { type GlobalOf, type GraphView, setParam } from '@pipeloom/client';
import { dictInt, get, ObjectType, ParamId, pod, ProfileKey, RouteKey } from '@pipeloom/spa';
import { findObject } from './defaults.js';

type Device = GlobalOf<'Device'>;

/** The index of the profile or route that a word names. Both have their index under the same key. */
function choose(device: Device, what: 'profile' | 'route', word: string): number {
  const [paramId, nameKey] =
    what === 'profile' ? [ParamId.EnumProfile, ProfileKey.name] : [ParamId.EnumRoute, RouteKey.name];
  const offers = (device.params.get(paramId) ?? []).map((param) => ({
    index: get.int(param, ProfileKey.index) ?? 0,
    name: get.string(param, nameKey) ?? '',
  }));
  const chosen = offers.find(({ index, name }) => String(index) === word || name === word);
  if (chosen) return chosen.index;
  const list = offers.map(({ index, name }) => `${index} (${name})`).join(', ');
  throw new Error(`device ${device.id} has no ${what} '${word}': it has ${list || 'none'}`);
}

export async function setProfile(view: GraphView, word: string, profile: string): Promise<void> {
  const device = findObject(view, word);
  if (device.kind !== 'Device' || !device.proxy)
    throw new Error(`object ${device.id} is a ${device.kind}, not a Device`);
  const values = { [ProfileKey.index]: pod.int(choose(device, 'profile', profile)) };
  await setParam(device.proxy, pod.object(ObjectType.Profile, ParamId.Profile, values));
}

export async function setRoute(view: GraphView, word: string, route: string): Promise<void> {
  const { id, props } = findObject(view, word);
  const device = view.get(dictInt(props, 'device.id'), 'Device');
  const index = dictInt(props, 'card.profile.device');
  if (!device?.proxy || index === undefined) throw new Error(`object ${id} is not a node of a sound card`);
  const values = {
    [RouteKey.index]: pod.int(choose(device, 'route', route)),
    [RouteKey.device]: pod.int(index),
  };
  await setParam(device.proxy, pod.object(ObjectType.Route, ParamId.Route, values));
}
