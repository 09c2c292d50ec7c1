import { expect, test } from '@jest/globals';
import {
  channelOfNumber,
  gainOfVolume,
  HEADER_BYTES,
  sampleFormatOfNumber,
  TagReader,
  TagWriter,
  volumeOfGain,
} from '@pipeloom/pulse-protocol';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';

const runs = fuzzRuns(300);

const u32 = fc.nat(0xffffffff);
const text = fc.string({ unit: 'binary' }).filter((value) => !value.includes('\0'));
const gain = fc.nat(0x40000).map(gainOfVolume);
const proplist = fc.array(fc.tuple(fc.string({ minLength: 1 }), text)).map((entries) => new Map(entries));
const formatInfo = fc.record({ encoding: fc.nat(255), props: proplist }, { noNullPrototype: true });
const VALUES = {
  u8: fc.nat(255),
  u32,
  u64: fc.maxSafeNat(),
  s64: fc.maxSafeInteger(),
  usec: fc.maxSafeNat(),
  bool: fc.boolean(),
  string: fc.option(text, { nil: undefined }),
  bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  timeval: fc.record({ seconds: u32, micros: u32 }),
  channelMap: fc.array(fc.nat(50).map(channelOfNumber), { maxLength: 32 }),
  gain,
  gains: fc.array(gain, { maxLength: 32 }),
  proplist,
  formatInfo,
  formatList: fc.array(formatInfo, { maxLength: 3 }),
};
type Type = keyof typeof VALUES;
const types = Object.keys(VALUES) as Type[];
const fields = fc.array(fc.oneof(...types.map((type) => fc.tuple(fc.constant(type), VALUES[type]))));

function encode(values: [Type, unknown][]): Buffer {
  const writer = new TagWriter(0, 0);
  for (const [type, value] of values) writer[type](value as never);
  return writer.frame().subarray(HEADER_BYTES + 10);
}

/** Maps from outside jest's realm do not compare equal to its own. */
const plain = (value: unknown): string | undefined =>
  JSON.stringify(value, (_, item) => (item?.[Symbol.toStringTag] === 'Map' ? [...item] : item));

test('what is written is read back', () => {
  fc.assert(
    fc.property(fields, (values) => {
      const reader = new TagReader(encode(values));
      for (const [type, value] of values) expect(plain(reader[type]())).toBe(plain(value));
      expect(reader.atEnd).toBe(true);
    }),
    runs,
  );
});

test('a damaged or cut message gives values or EPROTO, and nothing else', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(fields, damage, fc.nat(12), (values, changes, cut) => {
      const bytes = encode(values);
      for (const [at, byte] of changes) bytes[at % (bytes.length || 1)] = byte;
      const reader = new TagReader(bytes.subarray(0, Math.max(0, bytes.length - cut)));
      try {
        for (const [type] of values) reader[type]();
        reader.sampleSpec();
        return true;
      } catch (error) {
        return (error as { code?: string }).code === 'EPROTO';
      }
    }),
    runs,
  );
});

test('a sample spec and a volume survive the way through the graph', () => {
  fc.assert(
    fc.property(fc.nat(12), u32, VALUES.channelMap, fc.nat(0x40000), (number, rate, positions, volume) => {
      const format = sampleFormatOfNumber(number);
      const reader = new TagReader(encode([['sampleSpec' as Type, { format, rate, positions }]]));
      expect(reader.sampleSpec()).toEqual({ format, rate, channels: positions.length });
      expect(volumeOfGain(gainOfVolume(volume))).toBe(volume);
    }),
    runs,
  );
});
