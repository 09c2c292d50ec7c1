import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { readChannels, SoundFile } from '../../src/index.js';

const folder = mkdtempSync(join(tmpdir(), 'sndfile-'));
afterAll(() => rmSync(folder, { recursive: true }));

const FRAMES = 24000;
const tone = Int16Array.from({ length: FRAMES }, (_, i) => 16000 * Math.sin((2 * Math.PI * i) / 48));
const toneBytes = new Uint8Array(tone.buffer);

async function record(name: string, extension: string): Promise<SoundFile> {
  const file = await SoundFile.create(join(folder, name), { extension, rate: 48000, channels: 1 });
  for (let at = 0; at < toneBytes.length; at += 4800)
    await file.write('s16', toneBytes.subarray(at, at + 4800));
  return file;
}

async function samplesOf(name: string): Promise<number[]> {
  const { channels } = await readChannels(join(folder, name));
  return Array.from(channels[0]!, (sample) => sample * 32768);
}

const lossless = 'wav aiff au caf w64 rf64 flac voc paf sph sf mat pvf avr htk mpc iff xi'.split(' ');

test.each(lossless)('%s keeps every sample', async (extension) => {
  await (await record(`a.${extension}`, extension)).close();
  expect(await samplesOf(`a.${extension}`)).toEqual([...tone]);
});

test.each(['ogg', 'opus', 'mp3'])('%s keeps the tone', async (extension) => {
  await (await record(`a.${extension}`, extension)).close();
  const samples = await samplesOf(`a.${extension}`);
  expect(samples.length).toBe(FRAMES);
  const error = Math.hypot(...samples.map((sample, i) => sample - tone[i]!));
  // These codecs keep what is heard, not the waveform. Silence would give 1.
  expect(error / Math.hypot(...tone)).toBeLessThan(0.3);
});

test.each(['aiff', 'au', 'caf', 'w64', 'rf64', 'flac'])(
  '%s can be read before it is closed',
  async (type) => {
    const file = await record(`open.${type}`, type);
    const samples = await samplesOf(`open.${type}`);
    await file.close();
    expect(samples.length).toBeGreaterThan(FRAMES / 2);
    expect(samples).toEqual([...tone.subarray(0, samples.length)]);
  },
);

test('an AU file has the bytes that its specification gives', async () => {
  const path = join(folder, 'bytes.au');
  const file = await SoundFile.create(path, { extension: 'au', rate: 8000, channels: 2, encoding: 's24' });
  await file.write('s32', new Uint8Array(Int32Array.of(0x01020300, -256).buffer));
  await file.close();
  expect(readFileSync(path).toString('hex')).toBe(
    ['2e736e64', '00000018', '00000006', '00000004', '00001f40', '00000002', '010203ffffff'].join(''),
  );
});

test('describes what it opens', async () => {
  const path = join(folder, 'quad.rf64');
  const positions = ['FL', 'FR', 'SL', 'SR'];
  const made = await SoundFile.create(path, { extension: 'rf64', rate: 44100, channels: 4, positions });
  await made.write('f32', new Uint8Array(Float32Array.of(0, 0.5, -0.5, -2).buffer));
  await made.close();
  const file = await SoundFile.open(path);
  expect(file).toMatchObject({ rate: 44100, channels: 4, frames: 1, encoding: 's16', positions });
  await file.close();
  await expect(file.read('s16', new Uint8Array(8))).rejects.toThrow('it is closed');
  expect((await readChannels(path)).channels.map(([sample]) => sample)).toEqual([0, 0.5, -0.5, -1]);
});

test('names the cause of each failure', async () => {
  writeFileSync(join(folder, 'text.wav'), 'This is not audio, whatever its name says.');
  await expect(SoundFile.open(join(folder, 'none.wav'))).rejects.toMatchObject({ code: 'ENOENT' });
  await expect(SoundFile.open(folder)).rejects.toMatchObject({ code: 'EISDIR' });
  await expect(SoundFile.open(join(folder, 'text.wav'))).rejects.toThrow(
    /text\.wav": Format not recognised$/,
  );
  const options = { extension: 'flac', rate: 48000, channels: 2, encoding: 'f32' } as const;
  await expect(SoundFile.create(join(folder, 'f.flac'), options)).rejects.toThrow(
    'cannot hold 2 channels of f32',
  );
});

test('says which package to install where libsndfile is missing', () => {
  const script = `import { SoundFile } from '@pipeloom/sndfile-native'; await SoundFile.open('a.wav');`;
  const env = { ...process.env, PIPELOOM_LIBSNDFILE: join(folder, 'libsndfile.so.1') };
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { env });
  expect(String(stderr)).toContain('install the package libsndfile1');
});
