// Reads a card's facts. It writes no control and sets up no PCM, so nothing is heard or recorded.
import { realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { type CardControl, type CardPcm, type Element, Pcm } from '@pipeloom/alsa-native';
import { MAX_CHANNELS } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { parseEld } from '../card/eld.js';
import { linkedName, readText, type SysfsCard } from '../identity/sysfs.js';
import { CHANNEL_MAP_TYPES, type ChannelMapFacts, type ControlFacts, FORMAT_NUMBERS } from './facts.js';
import { type ParentFacts, type PcmFacts, POSITION_NAMES } from './facts.js';

/** Of PCI, USB and FireWire. Those that hold a serial number are not among them. */
const ATTRIBUTES = [
  ...['vendor', 'device', 'subsystem_vendor', 'subsystem_device'],
  ...['idVendor', 'idProduct', 'manufacturer', 'product', 'bInterfaceNumber', 'bInterfaceClass'],
  ...['model', 'vendor_name', 'model_name'],
];
const RATES = [
  8000, 11_025, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000, 176_400, 192_000,
  352_800, 384_000, 705_600, 768_000,
];
const ORDERS = ['fixed', 'free', 'paired'] as const;

type Shapes = Pick<PcmFacts, 'formats' | 'rates' | 'channels'>;

/** @param root stands before /sys */
export function parentsOf(root: string, { ancestors }: SysfsCard): ParentFacts[] {
  return ancestors.map(({ folder, bus }) => ({
    path: relative(realpathSync(join(root, 'sys')), folder),
    subsystem: bus,
    driver: linkedName(folder, 'driver'),
    attributes: Object.fromEntries(
      ATTRIBUTES.flatMap((name) => {
        const text = readText(folder, name);
        return text === undefined ? [] : [[name, text]];
      }),
    ),
  }));
}

/** @param note takes what could not be read, and why */
export function controlsOf(control: CardControl, note: (problem: string) => void): ControlFacts[] {
  return control.elements
    .filter((element) => !isChannelMap(element))
    .map((element) => {
      const { name, interface: where, device, subdevice, index, type, min, max, items, count } = element;
      const { isReadable, isWritable, isUser } = element;
      const values =
        (isReadable && attempt(() => control.read(element), note)) || Array<number>(count).fill(min);
      // The TLV of a DSP's bytes is its firmware or its settings, and no scale.
      const tlv = type === 'bytes' ? undefined : control.readTlv(element);
      const id = { name, interface: where, device, subdevice, index };
      const remark = remarkOn(control, element, values);
      return { ...id, type, min, max, items, isReadable, isWritable, isUser, tlv, values, remark };
    });
}

/** @param root stands before /proc */
export function pcmsOf(
  control: CardControl,
  number: number,
  root: string,
  note: (problem: string) => void,
): PcmFacts[] {
  return control.pcms.map(({ labels, ...pcm }) => {
    const channelMaps = channelMapsOf(control, pcm);
    const side = pcm.captures ? 'capture' : 'playback';
    const complain = (problem: string): void =>
      note(`${problem}; for its ${side}, only the channel maps and the format in use are known`);
    const shapes =
      attempt(() => askPcm(number, pcm), complain) ?? shapesInUse(root, number, pcm, channelMaps);
    return { ...pcm, class: labels?.class === 'generic' ? undefined : labels?.class, ...shapes, channelMaps };
  });
}

/** Undefined after an error of the system's, whose message goes to `note`. */
export function attempt<Value>(look: () => Value, note: (problem: string) => void): Value | undefined {
  try {
    return look();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    note(messageOf(error));
    return undefined;
  }
}

function remarkOn(control: CardControl, element: Element, values: readonly number[]): string | undefined {
  const { name, type, items, min, max } = element;
  if (type === 'enumerated') return values.map((item) => items[item]).join(', ');
  const screen = name === 'ELD' ? parseEld(values) : undefined;
  if (screen) return `${screen.name ?? 'a screen'}, with ${screen.codecs.join(' ')}`;
  if (type !== 'integer' || control.decibelsOf(element, max) === undefined) return undefined;
  const levelOf = (step: number): string => {
    const decibels = control.decibelsOf(element, step) ?? -Infinity;
    return decibels < -1000 ? 'mute' : `${decibels} dB`;
  };
  return `${[...new Set(values)].map(levelOf).join(', ')}, of ${levelOf(min)} to ${levelOf(max)}`;
}

function askPcm(number: number, { device, captures }: CardPcm): Shapes {
  const pcm = new Pcm(`hw:${number},${device}`, captures);
  try {
    const counts = Array.from({ length: MAX_CHANNELS }, (_, at) => at + 1);
    return {
      formats: Object.keys(FORMAT_NUMBERS).filter((format) => pcm.supports({ format })),
      rates: RATES.filter((rate) => pcm.supports({ rate })),
      channels: counts.filter((channels) => pcm.supports({ channels })),
    };
  } finally {
    pcm.close();
  }
}

function shapesInUse(root: string, number: number, pcm: CardPcm, maps: readonly ChannelMapFacts[]): Shapes {
  const folder = join(root, `proc/asound/card${number}/pcm${pcm.device}${pcm.captures ? 'c' : 'p'}/sub0`);
  const text = readText(folder, 'hw_params') ?? '';
  const field = (name: string): string[] => new RegExp(`^${name}: (\\w+)`, 'm').exec(text)?.slice(1) ?? [];
  const channels = new Set([
    ...field('channels').map(Number),
    ...maps.map(({ positions }) => positions.length),
  ]);
  return {
    formats: field('format'),
    rates: field('rate').map(Number),
    channels: [...channels].sort((a, b) => a - b),
  };
}

function isChannelMap({ interface: where, name }: Element): boolean {
  return where === 'pcm' && /^(Playback|Capture) Channel Map$/.test(name);
}

/** From the control, which answers also while the PCM is busy. Each map is its type, its bytes and its positions. */
function channelMapsOf(control: CardControl, { device, captures }: CardPcm): ChannelMapFacts[] {
  const element = control.elements.find(
    (each) => isChannelMap(each) && each.device === device && each.name.startsWith('Capture') === captures,
  );
  const words = (element && control.readTlv(element)?.slice(2)) ?? [];
  const maps: ChannelMapFacts[] = [];
  while (words.length > 0) {
    const [type, bytes = 0] = words.splice(0, 2);
    const order = ORDERS.find((each) => CHANNEL_MAP_TYPES[each] === type);
    const positions = words.splice(0, bytes / 4).map((word) => POSITION_NAMES[word] ?? 'UNKNOWN');
    if (order) maps.push({ order, positions });
  }
  return maps;
}
