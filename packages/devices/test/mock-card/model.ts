import type { CardFacts, ControlFacts } from '../../src/alsa/report/facts.js';

/**
 * Names a control: `Master Playback Volume`, with an index `IEC958 Playback Switch,1`, and with the device of a PCM
 * `ELD@3`.
 */
export type ControlKey = string;

/** A switch, a step, an item's name, or all values. One value goes to every channel. */
export type ControlValue = boolean | number | string | readonly number[];

/** A socket, or a built-in speaker or microphone, and how the hardware joins it to a PCM. */
export interface Socket {
  /** The PCM's device. */
  readonly pcm: number;
  readonly captures?: boolean;
  /** The PCM's channels that it gets, if not all. A stream with fewer channels is repeated, as HDA codecs do. */
  readonly channels?: readonly number[];
  /** The volumes and switches that the sound passes. A user element is never among them. */
  readonly through: readonly ControlKey[];
  /** It is joined only while these all hold. */
  readonly when?: Readonly<Record<ControlKey, ControlValue>>;
  /** It is cut off while these all hold. */
  readonly unless?: Readonly<Record<ControlKey, ControlValue>>;
  readonly jack?: ControlKey;
  /** Where a screen's description goes. */
  readonly eld?: ControlKey;
}

/** What the kernel tells of a card, and what it does not. */
export interface CardModel extends CardFacts {
  readonly sockets?: Readonly<Record<string, Socket>>;
}

export function keyOf({ name, index, device }: ControlFacts): ControlKey {
  return `${name}${index ? `,${index}` : ''}${device ? `@${device}` : ''}`;
}

export function valuesFor(control: ControlFacts, value: ControlValue): number[] {
  if (typeof value === 'object') return [...value];
  const number = typeof value === 'string' ? control.items.indexOf(value) : Number(value);
  if (typeof value === 'string' && number < 0) throw new Error(`${control.name} has no item ${value}`);
  return control.values.map(() => number);
}

export function socketOf({ sockets, identity }: CardModel, name: string): Socket {
  const socket = sockets?.[name];
  if (!socket)
    throw new Error(`${identity.id} has no socket ${name}, only ${Object.keys(sockets ?? {}).join()}`);
  return socket;
}
