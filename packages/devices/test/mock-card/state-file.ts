// The `Card` of kernel/kernel.h, as a file that the card's processes map. Offsets and sizes are in bytes.
import { closeSync, ftruncateSync, openSync, readSync, renameSync, writeSync } from 'node:fs';
import {
  type CardFacts,
  CHANNEL_MAP_TYPES,
  type ControlFacts,
  FORMAT_NUMBERS,
  type PcmFacts,
  POSITION_NAMES,
} from '../../src/alsa/report/facts.js';

const CARD = { isGone: 376, openError: 380, valueError: 384, elementCount: 388, sleptAt: 400, pcms: 512 };
const PCM = { openError: 12, prepareError: 16, toneFrequency: 20, tonePeak: 24, size: 1024 };
const ELEMENT = { type: 64, count: 72, tlvBytes: 96, values: 128, tlv: 2176, items: 6272, size: 14464 };
const ELEMENTS = CARD.pcms + 64 * PCM.size;
const ID_BYTES = 64;
const SPARE_ELEMENTS = 16;

const TYPES = ['none', 'boolean', 'integer', 'enumerated', 'bytes', 'iec958', 'integer64'] as const;
const INTERFACES = ['card', 'hwdep', 'mixer', 'pcm', 'rawmidi', 'timer', 'sequencer'] as const;
const CLASSES = ['generic', 'multi', 'modem', 'digitizer'];
const ACCESS = { read: 1, write: 2, readTlv: 0x10, writeTlv: 0x20, user: 1 << 29 };

const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const wordsIn = (bytes: Buffer, at: number, count: number) =>
  Array.from({ length: count }, (_, index) => bytes.readInt32LE(at + 4 * index));
const textIn = (bytes: Buffer, at: number) => bytes.toString('utf8', at, bytes.indexOf(0, at));

function text(value: string, size: number): Buffer {
  const field = Buffer.alloc(size);
  field.write(value, 0, size - 1);
  return field;
}

function encodePcm(pcm: PcmFacts): Buffer {
  const formats = Buffer.alloc(8);
  for (const name of pcm.formats) {
    const number = FORMAT_NUMBERS[name];
    if (number === undefined) throw new Error(`a mock card cannot have the format ${name}`);
    formats.writeBigUInt64LE(formats.readBigUInt64LE() | (1n << BigInt(number)));
  }
  const list = (values: readonly number[], length: number) =>
    Buffer.concat([words(...values.toSorted((a, b) => a - b))], 4 * length);
  return Buffer.concat([
    words(
      pcm.device,
      Number(pcm.captures),
      pcm.subdevices,
      0,
      0,
      1000,
      250_000,
      CLASSES.indexOf(pcm.class ?? 'generic'),
    ),
    ...[text(pcm.id, 64), text(pcm.name, 80), formats, list(pcm.channels, 64), list(pcm.rates, 32)],
  ]);
}

function encodeElement(control: ControlFacts, id: number): Buffer {
  const { type, tlv = [], values, items } = control;
  const access =
    (control.isReadable ? ACCESS.read : 0) |
    (control.isWritable ? ACCESS.write : 0) |
    (control.tlv ? ACCESS.readTlv : 0) |
    (control.isUser ? ACCESS.user | ACCESS.writeTlv : 0);
  const bytes = Buffer.alloc(ELEMENT.size);
  Buffer.concat([
    words(id, INTERFACES.indexOf(control.interface), control.device, control.subdevice),
    text(control.name, 44),
    words(control.index, TYPES.indexOf(type), access, type === 'iec958' ? 1 : values.length),
    words(control.min, type === 'enumerated' ? items.length - 1 : control.max, 0, 0, 0, 4 * tlv.length),
  ]).copy(bytes);
  if (values.length > 512 || tlv.length > 1024 || items.length > 128)
    throw new Error(`${control.name} is too large for a mock card`);
  words(...values).copy(bytes, ELEMENT.values);
  words(...tlv).copy(bytes, ELEMENT.tlv);
  Buffer.concat(items.map((item) => text(item, 64))).copy(bytes, ELEMENT.items);
  return bytes;
}

function decodeElement(bytes: Buffer): ControlFacts {
  const [, where = 0, device = 0, subdevice = 0] = wordsIn(bytes, 0, 4);
  const [index = 0, typeNumber = 0, access = 0, count = 0, min = 0, max = 0] = wordsIn(bytes, 60, 6);
  const type = TYPES[typeNumber] ?? 'none';
  const itemCount = type === 'enumerated' ? max + 1 : 0;
  const tlv = wordsIn(bytes, ELEMENT.tlv, bytes.readInt32LE(ELEMENT.tlvBytes) / 4);
  return {
    name: textIn(bytes, 16),
    interface: INTERFACES[where] ?? 'card',
    device,
    subdevice,
    index,
    type,
    min,
    max: itemCount > 0 ? 1 : max,
    items: Array.from({ length: itemCount }, (_, item) => textIn(bytes, ELEMENT.items + 64 * item)),
    isReadable: (access & ACCESS.read) !== 0,
    isWritable: (access & ACCESS.write) !== 0,
    isUser: (access & ACCESS.user) !== 0,
    tlv: tlv.length > 0 ? tlv : undefined,
    values: wordsIn(bytes, ELEMENT.values, type === 'iec958' ? 24 : count),
  };
}

function channelMapControl({ device, captures, channels, channelMaps }: PcmFacts): ControlFacts[] {
  if (channelMaps.length === 0) return [];
  const maps = channelMaps.flatMap(({ order, positions }) => [
    ...[CHANNEL_MAP_TYPES[order], 4 * positions.length],
    ...positions.map((name) => POSITION_NAMES.indexOf(name)),
  ]);
  const length = Math.max(...channels, ...channelMaps.map(({ positions }) => positions.length));
  return [
    {
      name: `${captures ? 'Capture' : 'Playback'} Channel Map`,
      interface: 'pcm',
      device,
      subdevice: 0,
      index: 0,
      type: 'integer',
      min: 0,
      max: POSITION_NAMES.length - 1,
      items: [],
      isReadable: true,
      isWritable: channelMaps.some(({ order }) => order !== 'fixed'),
      isUser: false,
      tlv: [0, 4 * maps.length, ...maps],
      values: Array<number>(length).fill(0),
    },
  ];
}

/** Elements are known by their place, which is one less than their id. */
export class StateFile {
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
  }

  /** Makes a new file, so that a process which has the old one open keeps a card that has gone. */
  create(facts: CardFacts, number: number): void {
    const { id, driver, name, longName, mixerName, components } = facts.identity;
    const controls = [...facts.controls, ...facts.pcms.flatMap(channelMapControl)];
    const capacity = controls.length + SPARE_ELEMENTS;
    const header = Buffer.concat([
      ...[words(number, 0), text(id, 16), text(driver, 16), text(name, 32), text(longName, 80)],
      ...[text('', 16), text(mixerName, 80), text(components, 128)],
      words(0, 0, 0, controls.length, facts.pcms.length, capacity),
    ]);
    const fd = openSync(`${this.#path}.new`, 'w');
    const put = (bytes: Buffer, at: number) => writeSync(fd, bytes, 0, bytes.length, at);
    put(header, 0);
    facts.pcms.forEach((pcm, at) => put(encodePcm(pcm), CARD.pcms + at * PCM.size));
    controls.forEach((control, at) => put(encodeElement(control, at + 1), ELEMENTS + at * ELEMENT.size));
    ftruncateSync(fd, ELEMENTS + capacity * ELEMENT.size);
    closeSync(fd);
    renameSync(`${this.#path}.new`, this.#path);
  }

  setCard(field: 'isGone' | 'openError' | 'valueError', value: number): void {
    this.#write(CARD[field], words(value));
  }

  setSleptAt(seconds: number): void {
    this.#write(CARD.sleptAt, Buffer.from(Float64Array.of(seconds).buffer));
  }

  setPcm(place: number, field: Exclude<keyof typeof PCM, 'size'>, value: number): void {
    this.#write(CARD.pcms + place * PCM.size + PCM[field], words(value));
  }

  /** With those that programs have added. */
  elements(): ControlFacts[] {
    const count = this.#read(CARD.elementCount, 4).readInt32LE();
    const all = this.#read(ELEMENTS, count * ELEMENT.size);
    return Array.from({ length: count }, (_, place) => decodeElement(all.subarray(place * ELEMENT.size)));
  }

  setValues(place: number, values: readonly number[], changesLength: boolean): void {
    this.#write(ELEMENTS + place * ELEMENT.size + ELEMENT.values, words(...values));
    if (changesLength) this.#write(ELEMENTS + place * ELEMENT.size + ELEMENT.count, words(values.length));
  }

  /** A `snd_ctl_event` of an element. */
  event(place: number, mask: number): Buffer {
    return Buffer.concat([words(0, mask), this.#read(ELEMENTS + place * ELEMENT.size, ID_BYTES)]);
  }

  #read(at: number, length: number): Buffer {
    const [fd, bytes] = [openSync(this.#path, 'r'), Buffer.alloc(length)];
    readSync(fd, bytes, 0, length, at);
    closeSync(fd);
    return bytes;
  }

  #write(at: number, bytes: Buffer): void {
    const fd = openSync(this.#path, 'r+');
    writeSync(fd, bytes, 0, bytes.length, at);
    closeSync(fd);
  }
}
