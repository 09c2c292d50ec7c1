import { expect, test } from '@jest/globals';
import { UNSET } from '@pipeloom/pulse-protocol';
import { DEFAULT_TUNING } from '../../src/config/settings.js';
import { Limits } from '../../src/limits.js';
import { playbackBuffering, recordBuffering } from '../../src/streams/buffer-attr.js';

/** S16 stereo, so a millisecond is 192 bytes. */
const context = { frameBytes: 4, rate: 48000, tuning: DEFAULT_TUNING, quantumLimit: 8192 };
const plain = { adjustLatency: false, earlyRequests: false };

test.each([
  [
    'nothing: 2 s, in requests of 20 ms',
    {},
    { tlength: 384_000, minreq: 3840, prebuf: 380_164, quantum: 8192 },
  ],
  ['20 ms for the buffer alone', { tlength: 3840 }, { tlength: 3840, minreq: 960, quantum: 480 }],
  [
    '20 ms for the whole way',
    { tlength: 3840, adjustLatency: true },
    { tlength: 2880, minreq: 960, quantum: 240 },
  ],
  [
    'early requests',
    { tlength: 19_200, minreq: 1920, earlyRequests: true },
    { tlength: 19_200, quantum: 480 },
  ],
  ['less than can work', { tlength: 4, minreq: 4 }, { tlength: 1536, minreq: 512, quantum: 128 }],
  ['no prebuffer', { prebuf: 0 }, { prebuf: 0 }],
  ['a small maxlength', { maxlength: 9600 }, { maxlength: 9600, tlength: 9600 }],
])('a player that asks for %s', (_, wish, result) => {
  expect(playbackBuffering({ ...plain, ...wish }, context)).toMatchObject(result);
});

test.each([
  ['nothing', {}, { fragsize: 384_000, maxlength: Limits.streamBytes }],
  ['0, which means nothing', { fragsize: 0 }, { fragsize: 384_000 }],
  ['part of a frame', { fragsize: 1921 }, { fragsize: 1924, quantum: 481 }],
  ['less than pulse.min.frag', { fragsize: 4 }, { fragsize: 512, quantum: 128 }],
  ['room for one block', { fragsize: 1920, maxlength: 1920 }, { fragsize: 1920, maxlength: 7680 }],
])('a recorder that asks for %s', (_, wish, result) => {
  expect(recordBuffering({ ...plain, ...wish }, context)).toMatchObject(result);
});

test("the tuning is a time, whatever the stream's rate", () => {
  const tuning = { ...DEFAULT_TUNING, minQuantum: { num: 4800, denom: 48000 } };
  expect(playbackBuffering({ ...plain, tlength: 4 }, { ...context, rate: 8000, tuning }).quantum).toBe(800);
});

test('any wish gives whole frames, within the limit, that a stream can run on', () => {
  const sizes = [0, 1, 1001, 100_003, 2 ** 31, UNSET];
  const wishes = sizes.flatMap((maxlength) =>
    sizes.flatMap((tlength) =>
      sizes.flatMap((minreq) =>
        [plain, { ...plain, adjustLatency: true }, { ...plain, earlyRequests: true }].map((flags) => ({
          ...flags,
          maxlength,
          tlength,
          minreq,
          fragsize: tlength,
        })),
      ),
    ),
  );
  for (const [frameBytes, rate] of [
    [1, 1],
    [6, 44100],
    [128, 384_000],
  ]) {
    const unusable = wishes.filter((wish) => {
      const play = playbackBuffering(wish, { ...context, frameBytes, rate });
      const record = recordBuffering(wish, { ...context, frameBytes, rate });
      const all = [play.maxlength, play.tlength, play.prebuf, play.minreq, record.maxlength, record.fragsize];
      return (
        all.some((bytes) => bytes <= 0 || bytes % frameBytes !== 0 || bytes > Limits.streamBytes) ||
        play.tlength > play.maxlength ||
        2 * play.minreq > play.tlength ||
        // Requests stop once less than minreq is missing, and playback must have started by then.
        play.prebuf > play.tlength - play.minreq + frameBytes ||
        4 * record.fragsize > record.maxlength
      );
    });
    expect(unusable).toEqual([]);
  }
});
