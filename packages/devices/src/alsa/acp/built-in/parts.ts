// Short ways to write the rules of elements and jacks.
import { Availability } from '@pipeloom/spa';
import { GROUPS } from '../channels.js';
import type { ElementRule, JackRule, Mask } from '../rules.js';

/** Controls of single speakers, with what passes through one of one channel and through one of two. */
export const SURROUND: Readonly<Record<string, readonly (readonly Mask[])[]>> = {
  Front: [[GROUPS.front], [['FL'], ['FR']]],
  Surround: [[GROUPS.rear], [['RL'], ['RR']]],
  Side: [[GROUPS.side], [['SL'], ['SR']]],
  Center: [[GROUPS.center], [GROUPS.center, GROUPS.center]],
  LFE: [[['LFE']], [['LFE'], ['LFE']]],
};

export function element(name: string, rule: Partial<ElementRule>): ElementRule {
  return { name, index: 0, ...rule };
}

/** It follows the user's volume and mute. */
export function follow(name: string): ElementRule {
  const maps = SURROUND[name === 'Bass Speaker' ? 'LFE' : name] ?? [
    [GROUPS.all],
    [GROUPS.left, GROUPS.right],
  ];
  return element(name, { switch: 'mute', volume: 'merge', maps });
}

/** The same, and a card that has it has the socket. */
export function prove(name: string): ElementRule {
  return { ...follow(name), requiredAny: 'any' };
}

export function choose(name: string, item: string, requiredAny?: 'any'): ElementRule {
  return element(name, { enumeration: 'select', options: [{ item, name: item, priority: 0, requiredAny }] });
}

export function jack(name: string, plugged: 'yes' | 'no' | 'unknown' = 'yes'): JackRule {
  const unplugged = plugged === 'no' ? Availability.unknown : Availability.no;
  return { name, index: 0, plugged: Availability[plugged], unplugged };
}
