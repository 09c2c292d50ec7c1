// pw-play and pw-record on each daemon, judged by the samples that come out.
import { afterEach, describe, expect, test } from '@jest/globals';
import {
  allowLateClients,
  asF32,
  asS16,
  bytesOf,
  channelOf,
  type Child,
  debian,
  encodeWav,
  noise,
  ours,
  pitch,
  readWav,
  requireClip,
  s16ToFloat,
  sine,
  floatToS16,
  trimSilence,
  withSpareEnd,
} from '@pipeloom/testkit';
import { caughtUp, expectClip, FROM_SPEAKERS, record, soundHasEnded } from './support/recording.js';
import { Studio, VENDORS } from './support/studio.js';

describe.each(VENDORS)('on the daemon: %s', (vendor) => {
  const studio = new Studio(vendor, (box) => allowLateClients(box, vendor));
  const clip = noise({ frames: 10_007 });
  const wav = (): string => studio.box.write('clip.wav', encodeWav(clip));
  let recorder: Child | undefined;
  afterEach(() => recorder?.destroy());

  test("Debian's pw-record gets what pw-play plays, bit for bit", async () => {
    recorder = studio.box.spawn(debian('pw-record'), [...FROM_SPEAKERS, '--raw', '-']);
    await recorder.waitForBytes(1);
    const { stdout, stderr } = await studio.box.run(ours('pw-play'), [wav()]);
    expect(stdout + stderr).toBe('');
    expect(trimSilence(asS16(await caughtUp(recorder)), 2)).toEqual(clip);
  });

  test.each(['SIGINT', 'SIGKILL'] as const)(
    "pw-record gets what Debian's pw-play plays, and leaves a valid WAV after %s",
    async (signal) => {
      const path = studio.box.path('take.wav');
      recorder = await record(studio, path);
      await studio.debian('pw-play', studio.box.write('clip.wav', encodeWav(withSpareEnd(clip, vendor))));
      await soundHasEnded(path);
      const { code } = await recorder.stop(signal);
      expect(code).toBe(signal === 'SIGINT' ? 0 : null);

      const take = readWav(path);
      expect(take).toMatchObject({ rate: 48000, channels: 2 });
      expect(trimSilence(take.samples, 2)).toEqual(clip);
      expect(await studio.debian('soxi', '-s', path)).toBe(`${take.samples.length / 2}\n`);
    },
  );

  test('a mono 44.1 kHz FLAC plays at its pitch and length', async () => {
    const tone = floatToS16(
      sine({ frequency: 1000, rate: 44100, frames: 11_025, channels: 1, amplitude: 0.5 }),
    );
    await studio.debian(
      'ffmpeg',
      '-i',
      studio.box.write('tone.wav', encodeWav(tone, { rate: 44100, channels: 1 })),
      'tone.flac',
    );
    recorder = await record(studio, '--raw', '-');
    await studio.ours('pw-play', 'tone.flac');
    const heard = channelOf(trimSilence(asS16(await caughtUp(recorder)), 2), 1, 2);
    expect(pitch(heard.subarray(100, -100))).toBeCloseTo(1000, 1);
    // The resampler's filter rings for a few frames at each end.
    expect(Math.abs(heard.length - 12_000)).toBeLessThan(64);
  });

  test('--volume scales exactly, -n cuts, and neither carries over to the next run', async () => {
    recorder = await record(studio, '--raw', '--format=f32', '-');
    await studio.ours('pw-play', '--volume=0.25', '-n', '5000', wav());
    const quiet = await caughtUp(recorder, 8);
    expect(trimSilence(asF32(quiet), 2)).toEqual(
      s16ToFloat(clip.subarray(0, 10_000)).map((sample) => sample / 4),
    );
    await studio.ours('pw-play', wav());
    requireClip(asF32(await caughtUp(recorder, 8)), s16ToFloat(clip));
  });

  test('WAV goes through pipes both ways', async () => {
    recorder = await record(studio, '-');
    await studio.box.run(ours('pw-cat'), ['--playback', '-'], { input: encodeWav(clip) });
    await caughtUp(recorder);
    const { bytes } = await recorder.stop('SIGINT');
    const decoded = await studio.box.run(debian('sox'), ['-t', 'wav', '-', '-t', 's16', '-'], {
      input: bytes,
    });
    expect(trimSilence(asS16(decoded.bytes), 2)).toEqual(clip);
  });

  test('raw samples from a pipe follow --format and --channel-map', async () => {
    recorder = await record(studio, '--raw', '-');
    const swapped = s16ToFloat(clip).map((_, at, samples) => samples[at ^ 1]);
    await studio.box.run(ours('pw-play'), ['--raw', '--format=f32', '--channel-map=FR,FL', '-'], {
      input: bytesOf(swapped),
    });
    await expectClip(recorder, clip);
  });

  test("the flags give the node the properties that Debian's pw-play gives it", async () => {
    const args = [...'--target spare --latency 50ms -q 7 --media-role Game'.split(' '), studio.longSilence()];
    const keys =
      /^(media\.|target\.|resample\.q|application\.name|node\.(latency|rate|autoconnect|description))/;
    const [mine, theirs] = await Promise.all(
      [ours('pw-play'), debian('pw-play')].map(async (program, index) => {
        const player = studio.box.spawn(program, [
          '-P',
          `{ node.name = p${index}, node.description = "A b" }`,
          ...args,
        ]);
        const { info } = await studio.node(`p${index}`, (node) => node.info?.state === 'running');
        expect(await studio.debian('pw-link', '-l', `p${index}`, '^$')).toContain('|-> spare:playback_FR');
        await player.stop();
        return Object.entries(info?.props ?? {}).filter(([key]) => keys.test(key));
      }),
    );
    expect(theirs).toContainEqual(['node.latency', '2205/44100']);
    expect(mine).toEqual(theirs);
  });

  test('a stream that someone destroys ends its command with one line', async () => {
    recorder = await record(studio, '/dev/null');
    await studio.debian('pw-cli', 'destroy', /stream node (\d+)/.exec(recorder.stderr)?.[1] ?? '');
    const { code, stderr } = await recorder.exit();
    expect([code, stderr.split('\n').at(-2)]).toEqual([
      1,
      'pw-record: the stream was removed from the graph',
    ]);
  });
});
