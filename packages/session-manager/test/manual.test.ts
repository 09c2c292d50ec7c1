// The examples in docs/. Each begins with a comment that names its file.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from '@jest/globals';
import {
  asF32,
  channelOf,
  debian,
  type Desk,
  fitSine,
  noise,
  PROJECT_ROOT,
  until,
  withDesk,
} from '@pipeloom/testkit';

const EXAMPLES = ['configuration', 'rules', 'modules']
  .map((page) => readFileSync(join(PROJECT_ROOT, `docs/${page}.md`), 'utf8'))
  .flatMap((page) => [...page.matchAll(/```ini\n(# ~\/\.config\/(\S+)\n[^]*?)```/g)])
  .map(([, text, path]) => ({ name: basename(path!, '.conf'), path: `config/${path}`, text: text! }));

const CHECKS: Record<string, (desk: Desk) => Promise<void>> = {
  async '10-sinks'(desk) {
    expect((await desk.list('sinks')).map(({ name }) => name)).toEqual(['speakers', 'headset']);
  },
  async '20-clock'(desk) {
    expect(await desk.debian('pw-metadata', '-n', 'settings')).toMatch(
      /'clock.rate' value:'44100'[^]*'clock.quantum' value:'256'/,
    );
  },
  async '30-patience'(desk) {
    expect((await desk.node('speakers')).info?.props['pipeloom.driver.patience-ms']).toBe(500);
  },
  async '40-quality'(desk) {
    await desk.playTone('tone');
    expect((await desk.node('tone')).info?.props['resample.quality']).toBe(10);
  },
  async '10-calls'(desk) {
    await desk.playTone('Mumble');
    await desk.playTone('phone', '--property=media.role=phone');
    await desk.playTone('music');
    const sinks = await Promise.all(['Mumble', 'phone', 'music'].map((name) => desk.sinkOf(name)));
    expect(sinks).toEqual(['headset', 'headset', 'speakers']);
    expect(await desk.ours('pipeloom', 'why', 'Mumble')).toContain('10-calls.conf:4:');
  },
  async '20-mirror'(desk) {
    await desk.linkShows('-l', 'speakers:monitor_FR\n  |-> headset:playback_FR');
    const recording = await desk.record('headset.monitor');
    const clip = noise({ frames: 4800 });
    await desk.debian('paplay', '-d', 'speakers', desk.wav(clip));
    expect(await recording.finish()).toEqual(clip);
  },
  async '30-quiet'(desk) {
    await desk.playTone('tone');
    expect(JSON.stringify((await desk.sinkInput('tone'))?.volume)).toContain('"50%"');
  },
  async '40-no-fallback'(desk) {
    expect(await desk.list('sinks')).toEqual([]);
  },
  async '50-trust'(desk) {
    const { id } = await desk.node('headset');
    await desk.debian('pw-container', '--', `${debian('pw-cli').argv[0]} destroy ${id}`);
    await until('the end of the headset', async () => (await desk.list('sinks')).length === 1);
    expect((await desk.list('sinks'))[0]?.name).toBe('speakers');
  },
  async '50-equalizer'(desk) {
    const recording = await desk.record('speakers.monitor', 'float32le');
    await desk.playTone('tone', '-d', 'equalizer');
    await recording.sound();
    const heard = channelOf(asF32(await recording.next(0.25)), 0, 2);
    expect(20 * Math.log10(fitSine(heard, 1000, 48000).amplitude / 0.5)).toBeCloseTo(-12, 1);
  },
};

test('every example has a check', () => {
  expect(EXAMPLES.map(({ name }) => name)).toEqual(Object.keys(CHECKS));
});

test.each(EXAMPLES)('$name.conf is free of mistakes, and does what its page says', (example) =>
  withDesk(
    'ours',
    async (desk) => {
      expect(await desk.ours('pipeloom', 'check', '-q')).toContain('No problems found.');
      await CHECKS[example.name]!(desk);
    },
    (desk) => {
      const sinks = example.name === '40-no-fallback' ? [] : [EXAMPLES[0]!];
      for (const { path, text } of [...sinks, example]) desk.write(path, text);
    },
  ),
);
