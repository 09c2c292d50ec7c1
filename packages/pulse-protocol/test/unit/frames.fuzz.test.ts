import { expect, test } from '@jest/globals';
import { FrameDecoder, MAX_PACKET_BYTES, UNSET } from '@pipeloom/pulse-protocol';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';

const runs = fuzzRuns(300);

interface Frame {
  channel: number;
  offset: number;
  seek: number;
  body: number[];
}

const body = fc.array(fc.nat(255), { minLength: 1, maxLength: 60 });
const frames = fc.array(
  fc.oneof(
    body.map((body): Frame => ({ channel: UNSET, offset: 0, seek: 0, body })),
    fc.record({ channel: fc.nat(UNSET - 1), offset: fc.maxSafeInteger(), seek: fc.nat(3), body }),
  ),
);
const pieces = fc.array(fc.integer({ min: 1, max: 90 }), { minLength: 1 });

function encode({ channel, offset, seek, body }: Frame, length = body.length): Buffer {
  const header = Buffer.alloc(20);
  header.writeUInt32BE(length, 0);
  header.writeUInt32BE(channel, 4);
  header.writeBigInt64BE(BigInt(offset), 8);
  header.writeUInt32BE(seek, 16);
  return Buffer.concat([header, Buffer.from(body)]);
}

function decode(bytes: Buffer, sizes: number[], found: Frame[] = []): Frame[] {
  const decoder = new FrameDecoder({
    packet: (body) => found.push({ channel: UNSET, offset: 0, seek: 0, body: [...body] }),
    audioStart: (channel, offset, seek) => found.push({ channel, offset, seek, body: [] }),
    audio: (bytes, start, end) => found.at(-1)!.body.push(...bytes.subarray(start, end)),
  });
  for (let at = 0, piece = 0; at < bytes.length; piece++) {
    const end = Math.min(bytes.length, at + sizes[piece % sizes.length]);
    decoder.push(bytes, at, end);
    at = end;
  }
  return found;
}

test('frames come out the same however the bytes are cut', () => {
  fc.assert(
    fc.property(frames, pieces, (sent, sizes) => {
      expect(decode(Buffer.concat(sent.map((frame) => encode(frame))), sizes)).toEqual(sent);
    }),
    runs,
  );
});

test('damage gives frames or a protocol error, and never more than was sent', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 6 });
  fc.assert(
    fc.property(frames, damage, pieces, (sent, changes, sizes) => {
      const bytes = Buffer.concat(sent.map((frame) => encode(frame)));
      for (const [at, byte] of changes) bytes[at % (bytes.length || 1)] = byte;
      const found: Frame[] = [];
      try {
        decode(bytes, sizes, found);
      } catch (error) {
        expect(['EPROTO', 'EMSGSIZE']).toContain((error as { code?: string }).code);
      }
      expect(found.reduce((sum, { body }) => sum + 20 + body.length, 0)).toBeLessThanOrEqual(bytes.length);
    }),
    runs,
  );
});

test('an oversized packet is refused from its header alone', () => {
  const header = encode({ channel: UNSET, offset: 0, seek: 0, body: [] }, MAX_PACKET_BYTES + 1);
  expect(() => decode(header, [20])).toThrow('a frame must have 1 to 262144 bytes');
});
