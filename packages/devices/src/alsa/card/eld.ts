// What a screen says of itself: its ELD, as the HD Audio specification lays it out. A screen can send any bytes.
import type { CardControl } from '@pipeloom/alsa-native';
import type { Iec958Codec } from '@pipeloom/spa';

type Codec = keyof typeof Iec958Codec;

export interface Screen {
  readonly name: string | undefined;
  readonly codecs: readonly Codec[];
}

const NAME_START = 20;
const MAX_NAME_BYTES = 16;
const DESCRIPTOR_BYTES = 3;
/** The format codes of CEA-861's short audio descriptors. */
const FORMATS: readonly (readonly [Codec, ...number[]])[] = [
  ['PCM', 1],
  ['DTS', 7],
  ['AC3', 2],
  ['MPEG', 3, 4, 5],
  ['MPEG2-AAC', 6],
  ['EAC3', 10],
  ['TrueHD', 12],
  ['DTS-HD', 11],
];

export function screenAt(control: CardControl, device: number | undefined): Screen | undefined {
  const element = control.elements.find(
    (each) => each.name === 'ELD' && each.type === 'bytes' && each.device === device,
  );
  return element && parseEld(control.read(element));
}

export function parseEld(bytes: readonly number[]): Screen | undefined {
  const nameBytes = (bytes[4] ?? 0) & 0x1f;
  const count = (bytes[5] ?? 0) >> 4;
  const start = NAME_START + nameBytes;
  // With a wrong length for the name, nothing tells where the descriptors are.
  if (nameBytes > MAX_NAME_BYTES || start > bytes.length) return undefined;
  const [text = ''] = String.fromCharCode(...bytes.slice(NAME_START, start)).split(/[\0\n]/);
  const fitting = start + count * DESCRIPTOR_BYTES <= bytes.length ? count : 0;
  const codes = Array.from(
    { length: fitting },
    (_, at) => ((bytes[start + at * DESCRIPTOR_BYTES] ?? 0) >> 3) & 15,
  );
  return {
    name: text.trim().replace(/[^ -~]/g, '?') || undefined,
    codecs: FORMATS.filter(([, ...own]) => own.some((code) => codes.includes(code))).map(([codec]) => codec),
  };
}
