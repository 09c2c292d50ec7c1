// What mixers use and pactl cannot reach: level meters, and the saved settings of applications.
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import {
  asF32,
  compileProbe,
  debian,
  Desk,
  noise,
  peak,
  type Program,
  s16ToFloat,
  startStack,
  trimSilence,
} from '@pipeloom/testkit';

const Mode = { Set: 0, Merge: 1, Replace: 2 };
const HALF = 32768;
let probe: Program;
beforeAll(async () => {
  probe = await compileProbe(new URL('probes/mixer.c', import.meta.url), ['pulse']);
});

function useDesk(vendor: 'debian' | 'ours'): Desk {
  const desk = new Desk();
  beforeAll(async () => {
    await startStack(desk, vendor);
    for (const name of ['out', 'other']) await desk.sink(name);
    await desk.linkShows('-o', 'out:monitor_FR');
    desk.keepRunning();
  });
  afterEach(() => desk.sweep());
  afterAll(() => desk.close());
  return desk;
}

describe.each(['debian', 'ours'] as const)('meters on the server: %s', (vendor) => {
  const desk = useDesk(vendor);
  /** Waits for five equal levels in a row that are not silence, and returns that level. */
  const steadyLevel = async (step: string) => {
    const [, level] = await desk.spawn(probe, [step]).waitForOutput(/^(?!0\.00)(\S+)\n(?:\1\n){4}/m);
    return Number(level);
  };

  test('a meter of a monitor shows the peak of a tone far above its own rate', async () => {
    await desk.playTone('metered', '-d', 'out');
    expect(await steadyLevel('meter out.monitor')).toBe(0.5);
  });

  test('a meter of one sink input ignores a louder one', async () => {
    await desk.playTone('loud', '-d', 'out');
    const soft = new Int16Array(2 * 48000 * 60).fill(0.25 * 32768);
    await desk
      .spawn(debian('paplay'), ['-v', '-d', 'out', '--client-name=soft', desk.wav(soft)])
      .waitForOutput('Stream started');
    const index = Number((await desk.sinkInput('soft'))?.index);
    expect(await steadyLevel(`meter out.monitor ${index}`)).toBe(0.25);
  });
});

describe('saved settings', () => {
  const desk = useDesk('ours');
  const key = (application: string) => `sink-input-by-application-name:${application}`;
  const lines = async (...steps: string[]) =>
    (await desk.run(probe, steps)).stdout.split('\n').filter(Boolean);

  test('a saved volume and sink apply to the next stream of that application, from its first sample', async () => {
    expect(await lines(`save ${Mode.Replace} 0 ${key('later')} ${HALF} 0 other`, 'read')).toContain(
      `${key('later')} ${HALF} 0 other`,
    );
    const clip = noise({ frames: 12_000 });
    const recording = await desk.record('other.monitor', 'float32le');
    await desk.debian('paplay', '--client-name=later', desk.wav(clip));
    expect(trimSilence(asF32(await recording.more()), 2)).toEqual(
      s16ToFloat(clip).map((sample) => sample / 8),
    );
  });

  test('a stream that is playing takes a saved setting only if the mixer asks for that', async () => {
    const [here, there] = [
      await desk.record('out.monitor', 'float32le'),
      await desk.record('other.monitor', 'float32le'),
    ];
    await desk.playTone('now');
    await lines(`save ${Mode.Replace} 0 ${key('now')} ${HALF} 0 other`);
    expect(peak(asF32(await here.next(0.1)))).toBeCloseTo(0.5, 4);
    await lines(`save ${Mode.Replace} 1 ${key('now')} ${HALF} 0 other`);
    expect(await desk.sinkOf('now')).toBe('other');
    expect(peak(asF32(await there.next(0.1)))).toBeCloseTo(0.5 / 8, 4);
  });

  test('set, merge, replace and delete each show in the next read', async () => {
    const save = (mode: number, application: string, mute: number) =>
      `save ${mode} 0 ${key(application)} ${HALF} ${mute} -`;
    const entry = (application: string, mute: number) => `${key(application)} ${HALF} ${mute} -`;
    const after = async (...steps: string[]) => (await lines(...steps, 'read')).sort();
    expect(await after(save(Mode.Replace, 'old', 0), save(Mode.Set, 'a', 0))).toEqual([entry('a', 0)]);
    expect(await after(save(Mode.Merge, 'a', 1), save(Mode.Merge, 'b', 1))).toEqual([
      entry('a', 0),
      entry('b', 1),
    ]);
    expect(await after(save(Mode.Replace, 'a', 1))).toEqual([entry('a', 1), entry('b', 1)]);
    expect(await after(`forget ${key('a')}`)).toEqual([entry('b', 1)]);
  });

  test('a subscriber hears of a volume that pactl sets, and reads it', async () => {
    const { index } = await desk.playTone('watched');
    const watcher = desk.spawn(probe, ['watch']);
    await watcher.waitForOutput('watching');
    await desk.pactl('set-sink-input-volume', index, String(HALF));
    const [entry] = await watcher.waitForOutput(new RegExp(`^\\S+watched ${HALF} .*(?=\\n)`, 'm'));
    expect(entry).toBe(`${key('watched')} ${HALF} 0 -`);
  });

  test('a name that is no kind of stream is refused', async () => {
    expect(await lines(`save ${Mode.Replace} 0 nonsense ${HALF} 0 -`)).toEqual(['refused']);
  });

  test('device-restore gives PCM as the format of a null sink', async () => {
    const [sink] = await desk.list('sinks');
    expect(await lines(`formats ${Number(sink?.index)}`)).toEqual(['pcm']);
  });
});
