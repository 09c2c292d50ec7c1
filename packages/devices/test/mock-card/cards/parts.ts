// The parts that cards are made of. A model that credits "alsa-tests" has the PCMs and controls of an alsa-info listing in
// github.com/alsa-project/alsa-tests, whose path is given from python/ucm-validator/configs. No listing tells the wiring.
import type { ChannelMapFacts, ControlFacts, ParentFacts, PcmFacts } from '../../../src/alsa/report/facts.js';
import { type CardModel, type ControlKey, type ControlValue, keyOf, valuesFor } from '../model.js';

/** The steps of a volume. */
export type Scale = Pick<ControlFacts, 'min' | 'max' | 'tlv'>;

const hundredths = (decibels: number) => Math.round(decibels * 100);

/** From 0 to `max`, in equal steps of dB. */
export function steps(max: number, quietest: number, step: number, lowestMutes: boolean = false): Scale {
  return { min: 0, max, tlv: [1, 8, hundredths(quietest), hundredths(step) | (lowestMutes ? 0x10000 : 0)] };
}

/** As USB cards give it. */
export function span(max: number, quietest: number, loudest: number, lowestMutes: boolean = false): Scale {
  return { min: 0, max, tlv: [lowestMutes ? 5 : 4, 8, hundredths(quietest), hundredths(loudest)] };
}

export function control(name: string, more: Partial<ControlFacts>): ControlFacts {
  const id = { name, interface: 'mixer', device: 0, subdevice: 0, index: 0 } as const;
  const access = { isReadable: true, isWritable: true, isUser: false };
  return { ...id, ...access, type: 'boolean', min: 0, max: 1, items: [], values: [0], ...more };
}

/** It starts at its top, where a wrong guess is heard. */
export function volume(
  name: string,
  channels: number,
  scale: Scale,
  more: Partial<ControlFacts> = {},
): ControlFacts {
  return control(name, {
    type: 'integer',
    ...scale,
    values: Array<number>(channels).fill(scale.max),
    ...more,
  });
}

/** It starts on. */
export function toggle(name: string, channels: number = 1, more: Partial<ControlFacts> = {}): ControlFacts {
  return control(name, { values: Array<number>(channels).fill(1), ...more });
}

/** `NAME Volume` and `NAME Switch`. */
export function fader(
  name: string,
  channels: number,
  scale: Scale,
  switches: number = channels,
): ControlFacts[] {
  return [volume(`${name} Volume`, channels, scale), toggle(`${name} Switch`, switches)];
}

/** The keys of faders, for `Socket.through`. */
export function faders(...names: string[]): ControlKey[] {
  return names.flatMap((name) => [`${name} Volume`, `${name} Switch`]);
}

export function choice(name: string, items: readonly string[], chosen: number = 0): ControlFacts {
  return control(name, { type: 'enumerated', items, values: [chosen] });
}

/** `NAME Jack`. It starts empty, unless it is a phantom. */
export function jack(name: string): ControlFacts {
  return control(`${name} Jack`, {
    interface: 'card',
    isWritable: false,
    values: [Number(name.endsWith('Phantom'))],
  });
}

export function eld(device: number): ControlFacts {
  return control('ELD', { interface: 'pcm', device, type: 'bytes', isWritable: false, values: [] });
}

export function iec958(
  name: string,
  status: readonly number[],
  more: Partial<ControlFacts> = {},
): ControlFacts {
  const values = Array.from({ length: 24 }, (_, at) => status[at] ?? 0);
  return control(`IEC958 ${name}`, { type: 'iec958', values, ...more });
}

/** What alsa-lib's softvol leaves on a card. The hardware knows nothing of it. */
export const SOFTVOL: ControlFacts = volume('PCM Playback Volume', 2, steps(255, -51, 0.2), { isUser: true });

/** @param maps such as `FL FR` */
export function channelMaps(order: ChannelMapFacts['order'], ...maps: string[]): ChannelMapFacts[] {
  return maps.map((map) => ({ order, positions: map.split(' ') }));
}

/** Stereo S16 at 44.1 and 48 kHz, unless `more` says otherwise. */
export function playback(device: number, name: string, more: Partial<PcmFacts> = {}): PcmFacts {
  const shape = { formats: ['S16_LE'], rates: [44_100, 48_000], channels: [2], channelMaps: [] };
  return { device, captures: false, name, id: name, subdevices: 1, ...shape, ...more };
}

export function capture(device: number, name: string, more: Partial<PcmFacts> = {}): PcmFacts {
  return playback(device, name, { ...more, captures: true });
}

/** @param ids such as `8086:a348` */
export function onPci(slot: string, ids: string, driver: string): ParentFacts[] {
  const [vendor, device] = ids.split(':');
  const attributes = { vendor: `0x${vendor}`, device: `0x${device}` };
  return [{ path: `devices/pci0000:00/0000:${slot}`, subsystem: 'pci', driver, attributes }];
}

export function onPlatform(
  name: string,
  driver: string,
  parents: readonly ParentFacts[] = [],
): ParentFacts[] {
  const path = `${parents[0]?.path ?? 'devices/platform/soc'}/${name}`;
  return [{ path, subsystem: 'platform', driver, attributes: {} }, ...parents];
}

/** The same card with other values at the start. */
export function withValues(model: CardModel, values: Readonly<Record<ControlKey, ControlValue>>): CardModel {
  const unknown = Object.keys(values).filter((key) => !model.controls.some((each) => keyOf(each) === key));
  if (unknown.length > 0) throw new Error(`${model.identity.id} has no control ${unknown.join()}`);
  const controls = model.controls.map((each) => ({
    ...each,
    values: valuesFor(each, values[keyOf(each)] ?? each.values),
  }));
  return { ...model, controls };
}
