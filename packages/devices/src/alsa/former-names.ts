// The names of pipeloom 0.1.0, which knew no UCM and no path files. It had the ports `analog-output`, or else
// `analog-output-speaker` and `analog-output-headphones`, and `analog-input` and `hdmi-output-N`.
import { get, PropKey, type Route } from '@pipeloom/spa';
import type { FormerNames } from '../seam/former-names.js';

/**
 * In the props of an EnumRoute: the factor by which a port's 100 % is louder than in 0.1.0. That left out the volumes
 * beyond the first, such as a microphone's boost, and left a volume without dB where it was.
 */
export const BOOST = 'pipeloom.boost';

/** A card's first PCM had one of these names, whatever it led to. */
const MAIN = [
  'analog-stereo',
  'stereo-fallback',
  'mono-fallback',
  'multichannel-output',
  'multichannel-input',
];
/** Nodes that were there beside the main one, or not at all. */
const BESIDE = /^(pro-|hdmi-|iec958-|analog-surround-)/;

const typeOf = ({ info }: Route): string => info.get('port.type') ?? '';
const isDigital = (route: Route): boolean => ['hdmi', 'spdif'].includes(typeOf(route));

/** Counts from 0. UCM has `HDMI1` for the first, or plain `HDMI` for the only one. */
function screenOf(route: Route): number | undefined {
  if (typeOf(route) !== 'hdmi') return undefined;
  const [, plain, ucm = '1'] = /^hdmi-output-(\d+)$|HDMI(\d+)$/.exec(route.name) ?? [];
  return plain === undefined ? Math.max(0, Number(ucm) - 1) : Number(plain);
}

/** `output:analog-mono+input:analog-mono` and `output:mono-fallback+input:analog-stereo` are of one family. */
function familyOf(profile: string): string {
  const sides = profile.split('+').map((side) => side.split(':'));
  return sides.map(([way, name = '']) => (name && !BESIDE.test(name) ? way : `${way}:${name}`)).join();
}

export const formerNames: FormerNames = {
  route(route, all) {
    if (!route.isOutput) return ['analog-input'];
    if (isDigital(route)) {
      const screen = screenOf(route);
      const wasMain = all.every((each) => !each.isOutput || isDigital(each));
      return [
        ...(screen === undefined ? [] : [`hdmi-output-${screen}`]),
        ...(wasMain ? ['analog-output'] : []),
      ];
    }
    const isWorn = ['headphones', 'headset'].includes(typeOf(route));
    return [`analog-output-${isWorn ? 'headphones' : 'speaker'}`, 'analog-output'];
  },

  gain: ({ props }) => 1 / (get.float(get.pairs(props, PropKey.params)?.get(BOOST)) ?? 1),

  node(name, routes, profiles) {
    const offered = profiles.flatMap((profile) => profile.name.split('+'));
    const way = routes.some(({ isOutput }) => isOutput) ? 'output' : 'input';
    const [screen] = routes.flatMap((route) => screenOf(route) ?? []);
    const names = screen === undefined ? MAIN : [`hdmi-stereo${screen > 0 ? `-extra${screen}` : ''}`];
    if (BESIDE.test(name) || routes.some((route) => typeOf(route) === 'spdif')) return [];
    return names.filter((former) => !offered.includes(`${way}:${former}`));
  },

  profile: (name, profiles) =>
    profiles
      .filter((profile) => familyOf(profile.name) === familyOf(name))
      .sort((a, b) => b.priority - a.priority)[0],

  lacksInput: (profile) => /^output:[^+]*$/.test(profile),
};
