// Short ways to write the rules of elements and jacks.
import { Availability } from '@pipeloom/spa';
import { GROUPS } from '../channels.js';
import type { ElementRule, JackRule, Mask } from '../rules.js';

type Maps = readonly (readonly Mask[])[];

const FRONT: Maps = [[GROUPS.front], [['FL'], ['FR']]];
const REAR: Maps = [[GROUPS.rear], [['RL'], ['RR']]];
const SIDE: Maps = [[GROUPS.side], [['SL'], ['SR']]];

/** Controls of single speakers, with what passes through one of one channel and through one of two. */
export const SURROUND: Readonly<Record<string, Maps>> = {
  Front: FRONT,
  Surround: REAR,
  Side: SIDE,
  Center: [[GROUPS.center], [GROUPS.center, GROUPS.center]],
  LFE: [[['LFE']], [['LFE'], ['LFE']]],
};

/** The same, where a codec has more than two speaker outputs beside its line outputs. */
export const SPEAKERS: typeof SURROUND = {
  'Speaker Front': FRONT,
  'Speaker Surround': REAR,
  'Speaker Side': SIDE,
  'Speaker CLFE': [[GROUPS.center], [GROUPS.center, ['LFE']]],
};

export function element(name: string, rule: Partial<ElementRule>): ElementRule {
  return { name, index: 0, ...rule };
}

/** It follows the user's volume and mute. */
export function follow(name: string): ElementRule {
  const maps = SURROUND[name === 'Bass Speaker' ? 'LFE' : name] ??
    SPEAKERS[name] ?? [[GROUPS.all], [GROUPS.left, GROUPS.right]];
  return element(name, { switch: 'mute', volume: 'merge', maps });
}

/** The same, and a card that has it has the socket. */
export function prove(name: string): ElementRule {
  return { ...follow(name), requiredAny: 'any' };
}

export function shut({ name, index }: ElementRule): ElementRule {
  return { name, index, switch: 'off', volume: 'off' };
}

export function choose(name: string, item: string, requiredAny?: 'any'): ElementRule {
  return element(name, { enumeration: 'select', options: [{ item, name: item, priority: 0, requiredAny }] });
}

export function jack(name: string, plugged: 'yes' | 'no' | 'unknown' = 'yes'): JackRule {
  const unplugged = plugged === 'no' ? Availability.unknown : Availability.no;
  return { name, index: 0, plugged: Availability[plugged], unplugged };
}
