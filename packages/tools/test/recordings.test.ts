// What pw-record leaves on the disk, as ffmpeg reads it.
import { appendFileSync, statSync, truncateSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import {
  asS16,
  bytesOf,
  channelOf,
  debian,
  Desk,
  noise,
  ours,
  pitch,
  s16ToFloat,
  shell,
  startStack,
  trimSilence,
  until,
} from '@pipeloom/testkit';
import { wavHeader } from '../src/pw-cat/audio/wav-header.js';

const desk = new Desk();
const RECORD = [...ours('pw-record').argv, '-P', 'stream.capture.sink=true'];
const decode = async (path: string, ...flags: string[]) =>
  asS16((await desk.run(debian('ffmpeg'), [...flags, '-i', path, '-f', 's16le', '-'])).bytes);
const pitchOf = (samples: Int16Array) => pitch(s16ToFloat(channelOf(trimSilence(samples, 2), 0, 2)));

beforeAll(async () => {
  await startStack(desk, 'ours');
  await desk.sink('out');
  await desk.playTone('tone');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test.each(['flac', 'ogg', 'aiff', 'au', 'w64'])('a .%s file opens after SIGKILL', async (extension) => {
  const path = desk.path(`take.${extension}`);
  const recorder = desk.spawn(shell('exec "$@"'), [...RECORD, path]);
  await until('some sound', () => statSync(path).size > (extension === 'ogg' ? 5000 : 30_000));
  await recorder.stop('SIGKILL');
  expect(Math.abs(pitchOf(await decode(path)) - 1000)).toBeLessThan(5);
});

test.each(['wav', 'flac'])(
  'when a .%s file cannot grow, that is reported and it opens',
  async (extension) => {
    const path = desk.path(`cut.${extension}`);
    const { code, stderr } = await desk.attempt(shell('ulimit -f 64; exec "$@"'), [...RECORD, path]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^pw-record: .*cut\..*too large.*\n$/i)]);
    expect(Math.abs(pitchOf(await decode(path)) - 1000)).toBeLessThan(5);
  },
);

test('a full disk is named', async () => {
  const { code, stderr } = await desk.attempt(shell('exec "$@"'), [...RECORD, '/dev/full']);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/no space left/i)]);
});

test('the header of a WAV file leads to its last samples past 4 GB', async () => {
  const [seconds, clip] = [25_000, noise({ frames: 4800 })];
  const pcm = { encoding: 's16', rate: 48000, positions: ['FL', 'FR'] } as const;
  const header = wavHeader(pcm, seconds * 192_000 + clip.byteLength);
  expect(header).toHaveLength(wavHeader(pcm, 0).length);
  const path = desk.write('long.wav', header);
  truncateSync(path, header.length + seconds * 192_000);
  appendFileSync(path, bytesOf(clip));
  expect(trimSilence(await decode(path, '-ss', String(seconds - 1)), 2)).toEqual(clip);
});
