import { asS16, type Child, findClip, ours, readWav, requireClip, until } from '@pipeloom/testkit';
import type { Studio } from './studio.js';

/** What makes a recorder listen to `speakers`. */
export const FROM_SPEAKERS = ['--target=speakers', '-P', 'stream.capture.sink=true', '--latency=2048'];

/** Starts our pw-record on the monitor of `speakers`, and waits until sound flows. */
export async function record(studio: Studio, ...args: string[]): Promise<Child> {
  const recorder = studio.box.spawn(ours('pw-record'), ['--verbose', ...FROM_SPEAKERS, ...args]);
  await recorder.waitForOutput('streaming');
  return recorder;
}

/** Waits until a recorder has put out a further fifth of a second, so that all sound so far is in. */
export async function caughtUp(recorder: Child, bytesPerFrame = 4): Promise<Buffer> {
  return recorder.waitForBytes(recorder.bytes.length + 9600 * bytesPerFrame);
}

/** Checks that a raw S16 recording gets a clip bit for bit. */
export async function expectClip(recorder: Child, clip: Int16Array): Promise<void> {
  if (findClip(asS16(recorder.bytes), clip) < 0) requireClip(asS16(await caughtUp(recorder)), clip);
}

/** Waits until a growing stereo WAV file holds sound, and a fifth of a second of silence after it. */
export async function soundHasEnded(path: string): Promise<void> {
  await until('the end of the sound', () => {
    const { samples } = readWav(path);
    const last = samples.findLastIndex((sample) => sample !== 0);
    return last >= 0 && samples.length - last > 2 * 9600;
  });
}
