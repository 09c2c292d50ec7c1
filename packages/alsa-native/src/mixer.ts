import { constants } from 'node:os';
import { alsa, alsaChecked } from './library.js';

/** An element as `amixer scontrols` names it, such as `Master`,0. */
export interface SimpleId {
  readonly name: string;
  readonly index: number;
}

export interface MixerVolume extends SimpleId {
  /** alsa-lib's numbers, from 0: FL FR RL RR FC LFE SL SR RC. A volume with one value for all has only the first. */
  readonly channels: readonly number[];
  readonly min: number;
  readonly max: number;
  /** The step of each of `channels`. */
  read(): number[];
  /** The last step is repeated for further channels. */
  write(steps: readonly number[]): void;
  /** Undefined where the element has no scale, and -Infinity for a step that mutes. */
  decibelsOf(step: number): number | undefined;
}

export interface MixerSwitch extends SimpleId {
  /** Whether any channel lets sound through. */
  read(): boolean;
  write(isOn: boolean): void;
}

export interface MixerChoice extends SimpleId {
  readonly items: readonly string[];
  /** An index of `items`. */
  read(): number;
  write(item: number): void;
}

type Side = [handle: number, name: string, index: number, captures: number];
type Boxed = [value: number] | number;

interface Described {
  readonly channels: number[];
  readonly hasSwitch: boolean;
  readonly isJoined: boolean;
  readonly range?: [min: number, max: number];
  readonly items: string[];
}

export interface MixerCalls {
  openMixer: (name: string) => number;
  closeMixer: (handle: number) => number;
  refreshMixer: (handle: number) => number;
  reloadMixer: (handle: number) => number;
  mixerDescriptor: (handle: number) => number;
  simpleElements: (handle: number) => [name: string, index: number][];
  describeSimple: (...side: Side) => Described | number;
  getVolume: (...args: [...Side, channel: number]) => Boxed;
  setVolume: (...args: [...Side, channel: number, step: number]) => number;
  centibels: (...args: [...Side, step: number]) => Boxed;
  getSwitch: (...args: [...Side, channel: number]) => Boxed;
  setSwitch: (...args: [...Side, on: number]) => number;
  getItem: (...args: [...Side, channel: number]) => Boxed;
  setItem: (...args: [...Side, channel: number, item: number]) => number;
}

/** alsa-lib's level for a step that mutes, in hundredths of a dB. */
const MUTE = -9_999_999;

/** A card's mixer as alsa-lib's simple elements. Reads see the card as it was at the last `refresh`. Control thread only. */
export class Mixer {
  readonly name: string;
  readonly #handle: number;
  #isOpen = true;

  /** @param name such as `hw:0` */
  constructor(name: string) {
    this.name = name;
    this.#handle = alsaChecked(alsa().openMixer(name), `open the mixer ${name}`);
  }

  /** It is readable after any element has changed, also by this program. Stop watching it before `close`. */
  descriptor(): number {
    return alsaChecked(alsa().mixerDescriptor(this.#handle), `watch the mixer ${this.name}`);
  }

  /** Takes in what has changed, and empties the descriptor. Returns false if the card has gone. */
  refresh(): boolean {
    const result = alsa().refreshMixer(this.#handle);
    if (result === -constants.errno.ENODEV) return false;
    // alsa-lib would go on with the old value of an element that it could not read.
    if (result < 0) this.reload();
    return true;
  }

  /** Reads every element afresh, as a driver can change them without an event. Where that fails, their reads throw. */
  reload(): void {
    alsa().reloadMixer(this.#handle);
  }

  elements(): SimpleId[] {
    return alsa()
      .simpleElements(this.#handle)
      .map(([name, index]) => ({ name, index }));
  }

  volume({ name, index }: SimpleId, captures: boolean): MixerVolume | undefined {
    const side: Side = [this.#handle, name, index, Number(captures)];
    const found = describe(side);
    if (!found?.range) return undefined;
    const [min, max] = found.range;
    const channels = found.isJoined ? found.channels.slice(0, 1) : found.channels;
    return {
      name,
      index,
      channels,
      min,
      max,
      read: () => channels.map((channel) => unbox(alsa().getVolume(...side, channel), name)),
      write(steps) {
        for (const [at, channel] of channels.entries())
          alsaChecked(alsa().setVolume(...side, channel, steps[at] ?? steps.at(-1) ?? min), `set ${name}`);
      },
      decibelsOf(step) {
        const result = alsa().centibels(...side, step);
        if (typeof result === 'number') return undefined;
        return result[0] <= MUTE ? -Infinity : result[0] / 100;
      },
    };
  }

  switch({ name, index }: SimpleId, captures: boolean): MixerSwitch | undefined {
    const side: Side = [this.#handle, name, index, Number(captures)];
    const found = describe(side);
    if (!found?.hasSwitch) return undefined;
    return {
      name,
      index,
      read: () => found.channels.some((channel) => unbox(alsa().getSwitch(...side, channel), name) !== 0),
      write: (isOn) => void alsaChecked(alsa().setSwitch(...side, Number(isOn)), `set ${name}`),
    };
  }

  choice({ name, index }: SimpleId): MixerChoice | undefined {
    const side: Side = [this.#handle, name, index, 0];
    const items = describe(side)?.items;
    if (!items?.length) return undefined;
    return {
      name,
      index,
      items,
      read: () => unbox(alsa().getItem(...side, 0), name),
      write(item) {
        alsaChecked(alsa().setItem(...side, 0, item), `set ${name}`);
        // alsa-lib does not tell how many channels a choice has.
        for (let channel = 1; alsa().setItem(...side, channel, item) >= 0; channel++);
      },
    };
  }

  close(): void {
    if (this.#isOpen) alsa().closeMixer(this.#handle);
    this.#isOpen = false;
  }
}

function describe(side: Side): Described | undefined {
  const found = alsa().describeSimple(...side);
  return typeof found === 'number' ? undefined : found;
}

function unbox(result: Boxed, name: string): number {
  return typeof result === 'number' ? alsaChecked(result, `read ${name}`) : result[0];
}
