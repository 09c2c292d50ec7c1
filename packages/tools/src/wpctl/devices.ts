// Choosing the profile of a sound card, and the route of one of its nodes.
import { type GlobalOf, type GraphView, setParam } from '@pipeloom/client';
import { dictInt, profileChoiceToPod, profilesIn, routeChoiceToPod, routesIn } from '@pipeloom/spa';
import { findObject } from './defaults.js';

type Device = GlobalOf<'Device'>;

/** The index of the profile or route that a word names. */
function choose(device: Device, what: 'profile' | 'route', word: string): number {
  const offers = what === 'profile' ? profilesIn(device.params) : routesIn(device.params);
  const chosen = offers.find(({ index, name }) => String(index) === word || name === word);
  if (chosen) return chosen.index;
  const list = offers.map(({ index, name }) => `${index} (${name})`).join(', ');
  throw new Error(`device ${device.id} has no ${what} '${word}': it has ${list || 'none'}`);
}

export async function setProfile(view: GraphView, word: string, profile: string): Promise<void> {
  const device = findObject(view, word);
  if (device.kind !== 'Device' || !device.proxy)
    throw new Error(`object ${device.id} is a ${device.kind}, not a Device`);
  await setParam(device.proxy, profileChoiceToPod({ index: choose(device, 'profile', profile) }));
}

export async function setRoute(view: GraphView, word: string, route: string): Promise<void> {
  const { id, props } = findObject(view, word);
  const device = view.get(dictInt(props, 'device.id'), 'Device');
  const index = dictInt(props, 'card.profile.device');
  if (!device?.proxy || index === undefined) throw new Error(`object ${id} is not a node of a sound card`);
  await setParam(device.proxy, routeChoiceToPod({ index: choose(device, 'route', route), device: index }));
}
