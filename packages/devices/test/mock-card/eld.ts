/** What a screen or a receiver says of itself. */
export interface Screen {
  /** Up to 16 characters. */
  readonly name: string;
  /** Of linear PCM: 2, 6 or 8. By default 2. */
  readonly channels?: number;
  readonly codecs?: readonly (keyof typeof CODINGS)[];
  readonly isDisplayPort?: boolean;
}

/** CEA-861's numbers. */
const CODINGS = { AC3: 2, MPEG: 3, MP3: 4, AAC: 6, DTS: 7, EAC3: 10, 'DTS-HD': 11, TrueHD: 12 };
const SPEAKERS: Record<number, number> = { 2: 0x01, 6: 0x0f, 8: 0x4f };

/** The bytes of an ELD of version 2. */
export function eldOf({ name, channels = 2, codecs = [], isDisplayPort = false }: Screen): number[] {
  // Each is a coding with its channels, its rates, and its sample sizes or bit rate.
  const descriptors = [
    [(1 << 3) | (channels - 1), channels > 2 ? 0x7f : 0x07, 0x07],
    ...codecs.map((codec) => [(CODINGS[codec] << 3) | 5, 0x07, 0x50]),
  ];
  const text = Buffer.from(name).subarray(0, 16);
  const baseline = [
    ...[
      (3 << 5) | text.length,
      (descriptors.length << 4) | (isDisplayPort ? 4 : 0),
      0,
      Number(SPEAKERS[channels]),
    ],
    // The port, the maker and the product.
    ...Array<number>(12).fill(0),
    ...text,
    ...descriptors.flat(),
  ];
  while (baseline.length % 4 > 0) baseline.push(0);
  return [2 << 3, 0, baseline.length / 4, 0, ...baseline];
}
