// Choosing the profile of a sound card, and the route of one of its nodes.
import { type GlobalOf, type GraphView, setParam } from '@pipeloom/client';
import {
  activeProfileIn,
  dictInt,
  type Profile,
  profileChoiceToPod,
  profilesIn,
  type Route,
  routeChoiceToPod,
  routesIn,
} from '@pipeloom/spa';
import { findObject } from './defaults.js';

type Device = GlobalOf<'Device'>;

/** The profile or route that a word names. */
function choose<Offer extends Profile | Route>(
  device: Device,
  what: string,
  offers: Offer[],
  word: string,
): Offer {
  const chosen = offers.find(({ index, name }) => String(index) === word || name === word);
  if (chosen) return chosen;
  throw new Error(`device ${device.id} has no ${what} '${word}': it has ${listOf(offers)}`);
}

function listOf(offers: readonly (Profile | Route)[]): string {
  return offers.map(({ index, name }) => `${index} (${name})`).join(', ') || 'none';
}

export async function setProfile(view: GraphView, word: string, profile: string): Promise<void> {
  const device = findObject(view, word);
  if (device.kind !== 'Device' || !device.proxy)
    throw new Error(`object ${device.id} is a ${device.kind}, not a Device`);
  const { index } = choose(device, 'profile', profilesIn(device.params), profile);
  await setParam(device.proxy, profileChoiceToPod({ index, save: true }));
}

export async function setRoute(view: GraphView, word: string, route: string): Promise<void> {
  const { id, props } = findObject(view, word);
  const device = view.get(dictInt(props, 'device.id'), 'Device');
  const index = dictInt(props, 'card.profile.device');
  if (!device?.proxy || index === undefined) throw new Error(`object ${id} is not a node of a sound card`);
  const [routes, active] = [routesIn(device.params), activeProfileIn(device.params)?.index];
  const chosen = choose(device, 'route', routes, route);
  const isOffered = ({ profiles }: Route): boolean =>
    active === undefined || profiles.length === 0 || profiles.includes(active);
  const own = routes.filter((each) => isOffered(each) && each.devices.includes(index));
  if (!own.includes(chosen)) {
    const needed = profilesIn(device.params).filter((profile) => chosen.profiles.includes(profile.index));
    const cause = isOffered(chosen) ? 'is for another node' : `needs one of the profiles ${listOf(needed)}`;
    throw new Error(`the route ${chosen.name} ${cause}. Node ${id} can use ${listOf(own)}`);
  }
  await setParam(device.proxy, routeChoiceToPod({ index: chosen.index, device: index, save: true }));
}
