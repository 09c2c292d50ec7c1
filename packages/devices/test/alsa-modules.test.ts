// Pulse's module-alsa-sink and module-alsa-source on mock cards, and with them what a node does on the real alsa-lib.
// The cases share one server, whose session manager leaves the cards alone.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import {
  asF32,
  asS16,
  asS32,
  channelOf,
  type Child,
  childrenOf,
  debian,
  decibels,
  Desk,
  findClip,
  noise,
  peak,
  pitch,
  type Printed,
  Recording,
  referencePath,
  startUp,
  until,
} from '@pipeloom/testkit';
import { channelMaps, playback } from './mock-card/cards/parts.js';
import { MockCard, now, SIMPLE_LAPTOP, VC4_HDMI } from './mock-card/index.js';

const SIX = { channels: [6], rates: [48_000] };
const desk = new Desk();
const clip = noise({ frames: 6000 });
let card: MockCard;
let pi: MockCard;
let up: Child;

beforeAll(async () => {
  card = await MockCard.plugInto(desk, {
    ...SIMPLE_LAPTOP,
    pcms: [
      ...SIMPLE_LAPTOP.pcms,
      playback(4, 'Two rates'),
      playback(5, 'Fixed', { ...SIX, channelMaps: channelMaps('fixed', 'FL FR LFE FC RL RR') }),
      playback(6, 'Screen', {
        ...SIX,
        channelMaps: channelMaps('free', 'FL FR LFE FC RC FCH', 'FL FR LFE FC RL RR'),
      }),
      playback(7, 'Array', {
        ...SIX,
        captures: true,
        channelMaps: channelMaps('fixed', 'RR FL FR FC RL LFE'),
      }),
    ],
  });
  pi = await MockCard.plugInto(desk, VC4_HDMI);
  desk.dropIn('wireplumber.conf', 'wireplumber.profiles = { main = { monitor.alsa = disabled } }');
  desk.write(
    'home/.asoundrc',
    `pcm.quiet { type softvol slave.pcm "hw:0" control { name "Quiet Playback Volume" card 0 } min_dB -40.0 }
    pcm.back_by_pulse { type pulse }
    pcm.back_by_pipewire { type pipewire }`,
  );
  // For alsa-lib's pipewire plugin in the daemon.
  desk.write(
    'home/.config/pipewire/client.conf',
    readFileSync(referencePath('usr/share/pipewire/client.conf')),
  );
  up = await startUp(desk, { env: card.env });
});
afterEach(async () => {
  for (const side of ['sink', 'source'])
    await desk.attempt(debian('pactl'), ['unload-module', `module-alsa-${side}`]);
});
afterAll(() => desk.close());

/** The headroom outlasts a busy test machine. */
const load = (side: string, args: string) =>
  desk.pactl('load-module', `module-alsa-${side}`, `${args} api.alsa.headroom=12000`);
const loadLoud = (args: string) => load('sink', `sink_name=it state.default-volume=1 ${args}`);
const sink = async (name: string) => (await desk.list('sinks')).find((each) => each.name === name);
const percentOf = async (name: string) =>
  ((await sink(name))?.volume as Record<string, Printed>)['front-left'].value_percent;
const lastPrepare = () => card.trace().findLast(({ kind }) => kind === 'prepare');
const isClosed = () =>
  card.trace().findLast(({ kind }) => kind === 'open' || kind === 'close')?.kind === 'close';

/** Plays a constant, and resolves with the peak of each of the card's channels. */
async function peaksOf(name: string, levels: readonly number[], ...args: string[]): Promise<number[]> {
  const since = now();
  const samples = Int16Array.from({ length: 2400 * levels.length }, (_, at) => levels[at % levels.length]);
  await desk.debian('paplay', '-d', name, ...args, desk.wav(samples, { channels: levels.length }));
  const blocks = await until('the sound and its end', () => {
    const heard = card.trace(since).flatMap((event) => (event.kind === 'block' ? [event.peaks] : []));
    return heard.some((peaks) => peaks.some(Boolean)) && !heard.at(-1)?.some(Boolean) && heard;
  });
  return levels.map((_, at) => Math.round(32768 * Math.max(...blocks.map((peaks) => peaks[at]))));
}

test('a sink plays bit for bit, leaves the mixer alone, and is closed when it is unloaded', async () => {
  const since = now();
  const index = await load('sink', 'device=hw:0');
  const name = 'alsa_output.hw:0';
  expect(await sink(name)).toMatchObject({
    description: 'ALSA Sink on hw:0',
    owner_module: Number(index),
    properties: {
      'alsa.card': '0',
      'alsa.device': '0',
      'alsa.name': 'Analog',
      'alsa.class': 'generic',
      'alsa.resolution_bits': '16',
      'api.alsa.pcm.stream': 'playback',
    },
  });
  await desk.pactl('set-sink-volume', name, '100%');
  await desk.debian('paplay', '-d', name, desk.wav(clip));
  await until('the clip', () => findClip(card.played(0), clip) >= 0);
  expect([isClosed(), card.trace(since).filter(({ kind }) => kind === 'write')]).toEqual([false, []]);
  await desk.pactl('unload-module', index);
  await until('the PCM to be closed', isClosed);
  expect(await sink(name)).toBeUndefined();
  expect(up.stderr).not.toMatch(/has no effect|unknown/);
});

test("a source records the card's samples bit for bit", async () => {
  const byItself = await desk.run(debian('arecord'), '-qD hw:0 -f dat -t raw -s 480'.split(' '), {
    env: card.env,
  });
  await load('source', 'device_id=0');
  const recording = await desk.record('alsa_input.0');
  const samples = asS16(await recording.next(0.1));
  await recording.child.destroy();
  const tone = asS16(byItself.bytes);
  expect(peak(tone)).toBeGreaterThan(8000);
  expect(findClip(samples, tone)).toBeGreaterThanOrEqual(0);
});

test('a new sink is as quiet as a new card from its first sample on, and later, also after a crash, has its saved volume', async () => {
  const stream = await desk.playTone('early');
  const since = now();
  await load('sink', 'device=hw:0 name=new');
  expect(await percentOf('alsa_output.new')).toBe('40%');
  const loudest = (from: number) =>
    Math.max(0, ...card.trace(from).flatMap((event) => (event.kind === 'block' ? event.peaks : [])));
  expect(decibels(await until('sound', () => loudest(since)))).toBeLessThan(-23.8);
  await desk.pactl('set-sink-volume', 'alsa_output.new', '10%');
  await desk.pactl('unload-module', 'module-alsa-sink');
  await until('the PCM to be closed', isClosed);
  const again = now();
  await load('sink', 'device=hw:0 name=new');
  expect(decibels(await until('sound', () => loudest(again)))).toBeLessThan(-59.9);
  const killed = now();
  process.kill(childrenOf(up.pid).get('daemon')!, 'SIGKILL');
  const opened = await until('a new daemon', () => card.trace(killed).find(({ kind }) => kind === 'open'));
  expect(decibels(await until('sound', () => loudest(opened.time)))).toBeLessThan(-59.9);
  await stream.child.destroy();

  await desk.ours('wpctl', 'settings', 'device.routes.default-sink-volume', '0.008');
  await load('sink', 'device=hw:0,4 name=other');
  expect(await percentOf('alsa_output.other')).toBe('20%');
});

test('the arguments set the format and the buffer', async () => {
  await loadLoud('device=hw:0,4 rate=44100 format=s16le channels=2 fragments=40 fragment_size=800 mmap=no');
  await peaksOf('it', [1000, 1000]);
  expect(lastPrepare()).toMatchObject({
    device: 4,
    format: 'S16_LE',
    rate: 44100,
    period: 800,
    buffer: 32000,
  });
  expect((await desk.node('it')).info?.props).toMatchObject({ 'api.alsa.disable-mmap': true });
});

test('alternate_rate gives the sink a second rate', async () => {
  await loadLoud('device=hw:0,4 rate=44100 alternate_rate=48000');
  expect(await peaksOf('it', [1000, 2000])).toEqual([1000, 2000]);
  expect(lastPrepare()).toMatchObject({ rate: 48000 });
});

test('a name that is taken is used all the same', async () => {
  for (const device of ['hw:0,0', 'hw:0,3']) await load('sink', `device=${device} sink_name=twin`);
  expect((await desk.list('sinks')).filter(({ name }) => name === 'twin')).toHaveLength(2);
});

test('an argument without effect is named in the log', async () => {
  await load('sink', 'device=hw:9 device_id=0 sink_name=a name=b control=PCM tsched=0 ignore_dB=1');
  for (const key of ['device', 'name', 'control', 'tsched']) await up.waitForOutput(` ${key} has no effect`);
  expect(up.stderr).not.toContain('ignore_dB');
});

test.each<[args: string, cause: RegExp, fault?: (isOn: boolean) => void]>([
  ['device=nowhere', /cannot open the PCM nowhere: .*Unknown PCM/],
  ['device=hw:0,0', /hw:0,0: another program is using it/, (isOn) => card.setBusy(isOn)],
  ['device=hw:0,3', /hw:0,3: permission denied/i, (isOn) => card.setDenied('pcm', isOn)],
  ['device=hw:0 rate=96000', /hw:0 has no interleaved format with 96000 Hz/],
  ['device=hw:1', /hw:1 takes only IEC958 subframes/],
  ['device=hw:0 channels=4 channel_map=mono', /channel_map has 1 channels, not 4/],
  ['device=back_by_pulse', /back_by_pulse: .*sound server/],
  ['device=back_by_pipewire', /back_by_pipewire: .*sound server/],
])('%s fails to load, with its cause', async (...[args, cause, fault]) => {
  fault?.(true);
  await expect(load('sink', args).finally(() => fault?.(false))).rejects.toThrow('Failure');
  await until('the cause', () =>
    new RegExp(`cannot load module-alsa-sink: .*${cause.source}`, 'i').test(up.stderr),
  );
  expect(await desk.pactl('list', 'short', 'modules')).not.toContain('module-alsa-sink');
});

test.each<[cause: string, fault: (isOn: boolean) => void]>([
  ['another program is using it', (isOn) => card.setBusy(isOn)],
  ['permission denied', (isOn) => card.setDenied('pcm', isOn)],
])('a stream that meets "%s" is told in the log, and plays when that is over', async (cause, fault) => {
  await loadLoud('device=hw:0,3');
  const [from, logged] = [card.played(3).length, up.stderr.length];
  fault(true);
  const playing = desk.debian('paplay', '-d', 'it', desk.wav(clip));
  const line = `has failed: cannot open the pcm hw:0,3: ${cause}`;
  await until('the cause', () => up.stderr.slice(logged).toLowerCase().includes(line)).finally(() =>
    fault(false),
  );
  await playing;
  await until('the clip', () => findClip(card.played(3), clip, from) >= 0);
});

test("a softvol in the user's PCM keeps its effect", async () => {
  await loadLoud('device=quiet');
  await card.amixer('set', 'Quiet', '0');
  await card.amixer('set', 'Quiet', '1');
  expect((await peaksOf('it', [20_000, 20_000]))[0]).toBeLessThan(210);
});

test("a Raspberry Pi's hdmi: gets each sample in an IEC958 subframe", async () => {
  await loadLoud('device=hdmi:1');
  await desk.debian('paplay', '-d', 'it', desk.wav(clip));
  const carried = () => Int16Array.from(asS32(pi.playedBytes(0)), (subframe) => subframe >> 12);
  await until('the clip', () => findClip(carried(), clip) >= 0);
});

test('a latency offset reaches Pulse clients, and a negative one stops at no latency', async () => {
  await load('source', 'device=hw:0 source_name=it');
  const recording = await desk.record('it');
  const { id } = await desk.node('it');
  const latency = async () => Number((await desk.list('source-outputs')).at(-1)?.source_latency_usec);
  await desk.ours('pw-cli', 'set-param', String(id), 'Props', '{ latencyOffsetNsec = 5000000000 }');
  await until('the offset', async () => (await latency()) > 5.2e6);
  await desk.ours('pw-cli', 'set-param', String(id), 'Props', '{ latencyOffsetNsec = -5000000000 }');
  await until('no latency', async () => (await latency()) === 0);
  await recording.child.destroy();
});

describe('surround', () => {
  const USUAL = 'front-left,front-right,rear-left,rear-right,front-center,lfe';
  const OTHER = 'front-right,front-left,rear-left,rear-right,front-center,lfe';
  const [FL, FR, RL, RR, FC, LFE] = [1000, 2000, 3000, 4000, 5000, 6000];

  test.each([
    ["has the card's order where none is named", 'device=hw:0,5', [FL, FR, LFE, FC, RL, RR]],
    [
      "is moved from the usual order to the card's",
      `device=hw:0,5 channel_map=${USUAL}`,
      [FL, FR, LFE, FC, RL, RR],
    ],
    [
      'keeps an order that someone has thought about',
      `device=hw:0,5 channel_map=${OTHER}`,
      [FR, FL, RL, RR, FC, LFE],
    ],
    [
      'always follows the card with use-chmap',
      `device=hw:0,5 channel_map=${OTHER} api.alsa.use-chmap=true`,
      [FL, FR, LFE, FC, RL, RR],
    ],
    ['never does without', 'device=hw:0,5 api.alsa.use-chmap=false', [FL, FR, RL, RR, FC, LFE]],
  ])('%s', async (_, args, expected) => {
    await loadLoud(args);
    expect(await peaksOf('it', [FL, FR, RL, RR, FC, LFE], `--channel-map=${USUAL}`)).toEqual(expected);
  });

  test('tells a screen which speakers it has', async () => {
    await loadLoud(`device=hw:0,6 channel_map=${USUAL}`);
    const levels = [FL, FR, RL, RR, FC, LFE];
    expect(await peaksOf('it', levels, `--channel-map=${USUAL}`)).toEqual(levels);
    // The kernel's numbers for those.
    expect(card.get('Playback Channel Map@6')).toEqual([3, 4, 5, 6, 7, 8]);
  });

  test("is recorded from the card's channels", async () => {
    await load('source', `device=hw:0,7 source_name=it channel_map=${USUAL}`);
    const args = ['-d', 'it', '--rate=48000', '--channels=6', `--channel-map=${USUAL}`, '--format=float32le'];
    const recording = new Recording(desk.spawn(debian('parec'), [...args, '--latency-msec=50']), 24);
    const samples = asF32(await recording.next(0.1));
    const pitches = [0, 1, 2, 3, 4, 5].map((at) => Math.round(pitch(channelOf(samples, at, 6)) / 1000));
    // The card's first channel has 1 kHz, its second 2 kHz, and so on.
    expect(pitches).toEqual([2, 3, 5, 1, 4, 6]);
  });
});
