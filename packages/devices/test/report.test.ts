// `pipeloom report`, and mock cards that are made from its file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterEach, expect, test } from '@jest/globals';
import { jsonValue, parseJsonObject } from '@pipeloom/spa';
import { childrenOf, Desk, type Environment, ours, type Printed, startUp, until } from '@pipeloom/testkit';
import {
  AC97,
  BCM2835,
  BIG_LAPTOP,
  type CardModel,
  cardsInReport,
  MIDI_ONLY,
  MockCard,
} from './mock-card/index.js';
import { now, SOF_LAPTOP, USB_DAC, useSystemData, VC4_HDMI } from './mock-card/index.js';

interface Report extends Printed {
  readonly choices: string[];
  readonly cards: (Printed & Record<'profiles' | 'ports' | 'pcms' | 'controls', Printed[]>)[];
}

const desks: Desk[] = [];
afterEach(() => Promise.all(desks.splice(0).map((desk) => desk.close())));

async function deskWith(models: readonly CardModel[], hasData = false) {
  const desk = new Desk();
  desks.push(desk);
  useSystemData(desk, hasData);
  const cards = [];
  for (const model of models) cards.push(await MockCard.plugInto(desk, model));
  return { desk, cards: cards as [MockCard, ...MockCard[]], env: cards[0]?.env ?? {} };
}

async function reportOf(desk: Desk, env: Environment) {
  const { stdout: text } = await desk.run(ours('pipeloom'), ['report', '-'], { env });
  return { text, report: jsonValue(parseJsonObject(text)) as unknown as Report };
}

const changes = (card: MockCard, since: number) =>
  card.trace(since).filter(({ kind }) => kind === 'write' || kind === 'prepare');

test.each([true, false])(
  'mock cards from a report give the same report (system data: %s)',
  async (hasData) => {
    const models = [BIG_LAPTOP, SOF_LAPTOP, VC4_HDMI, BCM2835, AC97, MIDI_ONLY];
    const first = await deskWith(models, hasData);
    first.cards[0].setPlugged('hdmi2', true, { name: 'A "TV" #1', codecs: ['AC3'] });
    first.cards[0].set('Master Playback Volume', 47);
    const since = now();
    const { text, report } = await reportOf(first.desk, first.env);
    expect(first.cards.flatMap((card) => changes(card, since))).toEqual([]);
    expect(text).toMatch(/"Master Playback Volume".*# -30 dB, of -65.25 dB to 0 dB\n/);
    expect(text).toMatch(/"ELD".*# A "TV" #1, with PCM AC3\n/);
    expect(report).toMatchObject({
      format: 1,
      versions: { 'alsa-lib': expect.stringMatching(/^1\.2\.\d+/) },
    });
    expect(report.server).toMatch(/^none: /);
    expect(report.cards[0]?.ports).toContainEqual(
      expect.objectContaining({ screen: 'A "TV" #1', available: 'yes' }),
    );
    expect(report.cards[1]?.source === 'ucm').toBe(hasData);

    const copies = cardsInReport(first.desk.write('report.txt', text));
    for (const [at, { identity, parents, pcms, controls }] of models.entries())
      if (at > 0) expect(copies[at]).toEqual({ identity, parents, pcms, controls });
    const second = await deskWith(copies, hasData);
    const again = (await reportOf(second.desk, second.env)).text;
    expect(again.replaceAll(second.desk.root, '')).toBe(text.replaceAll(first.desk.root, ''));
  },
);

test("with a server that plays, it has the choices and their reasons, and nobody's serial or name", async () => {
  const { desk, cards, env } = await deskWith([USB_DAC]);
  await startUp(desk, { env });
  const sink = await until(
    'the sink',
    async () => (await desk.pactl('get-default-sink')).match(/.*SN4471902.*/)?.[0],
  );
  await desk.pactl('set-sink-volume', sink, '30%');
  await desk.playTone('tone');
  await until('sound', () => cards[0].loudest('lineOut') > -Infinity);
  desk.write(
    'proc/asound/card0/pcm0p/sub0/hw_params',
    'format: S24_3LE\nchannels: 2\nrate: 48000 (48000/1)\n',
  );
  const since = now();
  const { text, report } = await reportOf(desk, env);
  expect(cards[0].trace(since).filter(({ kind }) => kind === 'write')).toEqual([]);
  expect(text).not.toContain('4471902');
  expect(report.cards).toMatchObject([
    {
      device: 'alsa_card.usb-(card 0)',
      source: expect.any(String),
      active: { profile: 'output:analog-stereo', ports: [{ percent: [30, 30], isMuted: false }] },
      problems: [expect.stringContaining('cannot open the PCM hw:0,0: another program is using it')],
      pcms: [{ formats: ['S24_3LE'], rates: [48_000], channels: [2] }],
    },
  ]);
  expect(report.choices.join('\n')).toMatch(/usb-\(card 0\).*find-best-profile .* output:analog-stereo/s);

  const copy = await deskWith(cardsInReport(desk.write('report.txt', text)));
  const offered = (await reportOf(copy.desk, copy.env)).report.cards[0];
  expect([offered?.profiles, offered?.ports]).toEqual([report.cards[0]?.profiles, report.cards[0]?.ports]);
});

test('a daemon that hangs is named, and the devices that it has on stay on', async () => {
  const { desk, cards, env } = await deskWith([SOF_LAPTOP], true);
  const up = await startUp(desk, { env });
  await until('the speakers', async () => (await desk.pactl('get-default-sink')).includes('Speaker'));
  const daemon = Number(childrenOf(up.pid).get('daemon'));
  process.kill(daemon, 'SIGSTOP');
  // A stopped daemon would never notice the end of its supervisor. The shell wakes it even if this process is killed.
  const waker = spawn('sh', ['-c', `read _; kill -CONT ${daemon}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  const since = now();
  const { report, changed } = await reportOf(desk, env)
    .then((result) => ({ ...result, changed: changes(cards[0], since) }))
    .finally(async () => {
      waker.stdin.end();
      await once(waker, 'exit');
    });
  expect(report.server).toContain('does not answer');
  expect(report.cards).toMatchObject([{ source: 'ucm' }]);
  expect(changed).toEqual([]);
});

test("what cannot be read is named with its cause, and the user's rules count", async () => {
  const { desk, cards, env } = await deskWith([BIG_LAPTOP, USB_DAC, AC97, SOF_LAPTOP], true);
  cards[0].setDenied('control', true);
  cards[1]?.setBroken('control', true);
  cards[2]?.setDenied('pcm', true);
  const actions = 'actions = { update-props = { api.alsa.use-ucm = false } }';
  desk.dropIn(
    'wireplumber.conf',
    `monitor.alsa.rules = [ { matches = [ { device.name = "~skl_hda" } ] ${actions} } ]`,
  );
  const has = (text: string) => expect.arrayContaining([expect.stringContaining(text)]);
  expect((await reportOf(desk, env)).report.cards).toMatchObject([
    { identity: { name: 'HDA Intel PCH' }, problems: has('cannot open the card hw:0: permission denied') },
    { problems: has('cannot read PCM Playback Volume'), pcms: [{ formats: ['S24_3LE'] }] },
    { problems: has('hw:2,0: permission denied'), reasons: has('permission denied'), profiles: [] },
    { reasons: has('api.alsa.use-ucm is false') },
  ]);
  const { report } = await reportOf(desk, { ...env, PIPELOOM_ALSA_LIBRARY: '/home/ann/libasound.so' });
  expect(report.versions).toMatchObject({
    'alsa-lib': expect.stringMatching(/install .*\/home\/\(user\)\//),
  });
  expect(report.cards).toHaveLength(4);
});

test('it writes a new file, and never over one', async () => {
  const { desk } = await deskWith([]);
  const run = (...args: string[]) => desk.attempt(ours('pipeloom'), ['report', ...args]);
  expect(await run()).toMatchObject({ code: 0, stdout: 'Wrote pipeloom-report.txt, with 0 cards.\n' });
  expect(cardsInReport(desk.path('pipeloom-report.txt'))).toEqual([]);
  const kept = desk.write('notes', 'mine');
  expect(await run('notes')).toMatchObject({ code: 1, stderr: expect.stringContaining('name another file') });
  expect(readFileSync(kept, 'utf8')).toBe('mine');
  expect(await run('no/such')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('cannot create "no/such"'),
  });
});

test('a report that cannot be a mock card is refused with its line', async () => {
  const { desk } = await deskWith([]);
  expect(() => cardsInReport(desk.write('new', '\nformat = 2'))).toThrow(/new:2:.*format 1/);
  expect(() => cardsInReport(desk.write('cut', 'format = 1\ncards = [\n{ } ]'))).toThrow(
    /cut:3:.*identity is missing/,
  );
});

test('a report of format 1 makes a card that follows its jack', async () => {
  const file = fileURLToPath(new URL('released/report-1.txt', import.meta.url));
  const { desk, cards, env } = await deskWith(cardsInReport(file));
  await startUp(desk, { env });
  await until('the speakers', () => cards[0].decibels('Master Playback Volume')[0] === -23.25);
  cards[0].set('Headphone Jack', true);
  await until('the headphones', () => cards[0].get('Speaker Playback Switch')[0] === 0);
  expect(await desk.list('sinks')).toMatchObject([{ active_port: 'analog-output-headphones' }]);
});
