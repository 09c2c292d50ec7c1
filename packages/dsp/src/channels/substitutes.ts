// Where the sound of a speaker goes when the other side lacks it, and what an extra speaker is fed from.
import type { ChannelPosition } from '@pipeloom/spa';

/** One speaker, or a left and a right one. */
export type Group = readonly [ChannelPosition] | readonly [ChannelPosition, ChannelPosition];

export const MONO: Group = ['MONO'];
export const FRONT: Group = ['FL', 'FR'];
export const CENTRE: Group = ['FC'];
export const LFE: Group = ['LFE'];
export const SIDE: Group = ['SL', 'SR'];
export const REAR: Group = ['RL', 'RR'];
export const REAR_CENTRE: Group = ['RC'];
const INNER_FRONT: Group = ['FLC', 'FRC'];

/** The first group that the other side has is used. `sharedGain` applies where both sides have it. */
export type Substitute = readonly [other: Group, gain: number, sharedGain?: number];

const HALF_POWER = Math.SQRT1_2;

// prettier-ignore
export const DOWNMIX: ReadonlyMap<Group, readonly Substitute[]> = new Map<Group, Substitute[]>([
  [MONO, [[FRONT, 1], [CENTRE, 1]]],
  [CENTRE, [[FRONT, HALF_POWER], [MONO, 1]]],
  [FRONT, [[CENTRE, HALF_POWER], [MONO, 1]]],
  [REAR_CENTRE, [[REAR, HALF_POWER], [SIDE, HALF_POWER], [FRONT, 0.5], [CENTRE, 0.5], [MONO, 1]]],
  [REAR, [[REAR_CENTRE, HALF_POWER], [SIDE, 1, HALF_POWER], [FRONT, HALF_POWER], [CENTRE, 0.5], [MONO, 1]]],
  [SIDE, [[REAR, 1, HALF_POWER], [REAR_CENTRE, HALF_POWER], [FRONT, HALF_POWER], [CENTRE, 0.5], [MONO, 1]]],
  [INNER_FRONT, [[FRONT, 1], [CENTRE, HALF_POWER], [MONO, 1]]],
  [LFE, [[CENTRE, 0.5], [FRONT, HALF_POWER / 2], [MONO, 1]]],
]);

// prettier-ignore
export const UPMIX: ReadonlyMap<Group, readonly Substitute[]> = new Map<Group, Substitute[]>([
  [FRONT, [[CENTRE, HALF_POWER], [MONO, 1]]],
  [CENTRE, [[FRONT, HALF_POWER], [MONO, 1]]],
  [LFE, [[FRONT, 0.5], [CENTRE, 0.5], [MONO, 1]]],
  [SIDE, [[REAR, 1], [FRONT, HALF_POWER], [CENTRE, HALF_POWER], [MONO, 1]]],
  [REAR, [[SIDE, 1], [FRONT, HALF_POWER], [CENTRE, HALF_POWER], [MONO, 1]]],
  [REAR_CENTRE, [[REAR, 0.5], [SIDE, 0.5], [FRONT, 0.5], [CENTRE, HALF_POWER], [MONO, 1]]],
]);
