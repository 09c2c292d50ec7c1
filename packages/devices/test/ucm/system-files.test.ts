// Cards under Debian's UCM files. The cases share one server, and follow each other.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { asS16, findClip, noise, type Printed, until } from '@pipeloom/testkit';
import { type MockCard, now, SOF_LAPTOP, USB_HEADSET, useSystemData } from '../mock-card/index.js';
import { ARM_LAPTOP, DOCK, INTERFACE } from './cards.js';
import { expectLikePipeWire } from './reference.js';
import { decibelsOf, QUICK, rule, UcmDesk } from './ucm-desk.js';

const WITH_SPEAKER = 'HiFi (HDMI1, HDMI2, HDMI3, Mic1, Mic2, Speaker)';
const WITH_HEADPHONES = 'HiFi (HDMI1, HDMI2, HDMI3, Headphones, Mic1, Mic2)';
const desk = new UcmDesk();
let card: MockCard;

beforeAll(async () => {
  useSystemData(desk, true);
  card = await desk.start(SOF_LAPTOP, rule('api.alsa.card.name = "No UCM"', 'api.alsa.use-ucm = false'));
});
afterAll(() => desk.close());

const opened = (since: number) =>
  card.trace(since).flatMap((event) => (event.kind === 'start' && event.captures ? event.device : []));

test('sof-hda-dsp records its built-in microphone on PCM 6, and not the empty jack', async () => {
  await desk.card(WITH_SPEAKER);
  const source = await desk.nameOf('.HiFi__Mic1__source');
  await until('the default source', async () => (await desk.pactl('get-default-source')) === source);
  expect(opened(0)).toEqual([]);
  const recording = await desk.record('@DEFAULT_SOURCE@');
  await until('the microphone to be heard', () => card.loudest('internalMic') > -Infinity);
  await recording.child.stop();
  expect(new Set(opened(0))).toEqual(new Set([6]));
  expect(desk.log).not.toMatch(/ucm|no effect/i);
});

test('its profiles, ports and nodes are those of PipeWire', () => expectLikePipeWire(desk, card));

test('its headphones follow their jack both ways, each port at its own volume', async () => {
  const { child } = await desk.playTone('music', QUICK);
  expect(await desk.hears(card, 'speaker', 40, 0)).toBeLessThan(decibelsOf(40) + 0.1);
  await desk.pactl('set-sink-volume', '@DEFAULT_SINK@', '90%');
  await desk.hears(card, 'speaker', 90, 0);
  expect(card.gain('speaker')).toBeCloseTo(-2.25);

  card.setPlugged('headphones', true);
  await desk.card(WITH_HEADPHONES);
  expect(await desk.hears(card, 'headphones', 40, 0)).toBeLessThan(decibelsOf(40) + 0.1);
  expect(card.get('Speaker Playback Switch')).toEqual([0, 0]);
  await desk.pactl('set-sink-mute', '@DEFAULT_SINK@', '1');
  await until('the mute', () => card.gain('headphones') === -Infinity);

  const pulled = now();
  card.setPlugged('headphones', false);
  await desk.card(WITH_SPEAKER);
  expect(await desk.hears(card, 'speaker', 90, pulled)).toBeLessThan(decibelsOf(90) + 0.1);
  expect(card.get('Headphone Playback Switch')).toEqual([0, 0]);
  await child.stop();
});

test('its HDMI plays, has the name of the screen, and does not cost the speaker', async () => {
  card.setPlugged('hdmi', true, { name: 'Big Screen' });
  const sink = await desk.nameOf('.HiFi__HDMI1__sink');
  await desk.node(sink, ({ info }) => info?.props['node.nick'] === 'Big Screen');
  const { child } = await desk.playTone('film', QUICK, '-d', sink);
  await desk.hears(card, 'hdmi', 40, 0);
  await child.stop();
  await desk.card(WITH_SPEAKER);
  card.setPlugged('headphones', true);
  await desk.card(WITH_HEADPHONES);
  card.setPlugged('headphones', false);
  await desk.card(WITH_SPEAKER);
});

test('api.alsa.use-ucm = false gives the same card the usual profiles', async () => {
  card = await desk.replace(card, { ...SOF_LAPTOP, identity: { ...SOF_LAPTOP.identity, name: 'No UCM' } });
  await desk.card(/^output:/);
});

test('a card that the files decline gets the usual profiles, and no warning', async () => {
  card = await desk.replace(card, USB_HEADSET);
  await desk.card(/^output:/);
  await desk.nameOf('.analog-stereo');
  expect(desk.log).not.toMatch(/ucm|no effect/i);
});

test('a dock has all of its devices in one profile, and plays bit for bit on its second PCM', async () => {
  card = await desk.replace(card, DOCK);
  card.setPlugged('line', true);
  await desk.card('HiFi');
  await expectLikePipeWire(desk, card);
  const sink = await desk.nameOf('.HiFi__Line__sink');
  await desk.pactl('set-sink-volume', sink, '100%');
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await until('the clip', () => findClip(card.played(1), clip) >= 0);
});

test('an interface with split PCMs has a profile for the parts and one for the whole', async () => {
  card = await desk.replace(card, INTERFACE);
  const { profiles, ports } = await desk.card(/HiFi|Direct/);
  await expectLikePipeWire(desk, card);
  expect(profiles).toMatchObject({ HiFi: { sinks: 2, sources: 2 }, Direct: { sinks: 1, sources: 1 } });
  expect(Object.keys(ports as Printed)).toEqual(expect.arrayContaining(['[Out] Line2', '[In] Mic2']));
  // Each output has its half of one control, which the files remap.
  await until('both outputs at 40 %', () =>
    card.decibels('PCM Playback Volume').every((each) => each === -23),
  );
});

test('its two outputs play at once, each on its channels and at its volume, and its inputs are apart', async () => {
  await desk.pactl('set-sink-volume', await desk.nameOf('HiFi__Line2__sink'), '80%');
  const players = [];
  for (const line of ['Line1', 'Line2'])
    players.push(await desk.playTone(line, QUICK, '-d', await desk.nameOf(`HiFi__${line}__sink`)));
  const since = now();
  expect(await desk.hears(card, 'lineA', 40, since)).toBeLessThan(decibelsOf(40) + 0.1);
  expect(await desk.hears(card, 'lineB', 80, since)).toBeLessThan(decibelsOf(80) + 0.1);
  expect(card.decibels('PCM Playback Volume')).toEqual([-23, -23, -5, -5]);
  for (const { child } of players) await child.stop();

  // The mock gives 1 kHz on the first channel, and 2 kHz on the second.
  const recording = await desk.record(await desk.nameOf('HiFi__Mic2__source'), 's16le', 1);
  const samples = asS16(await recording.more(0.6)).subarray(-4800);
  await recording.child.stop();
  const rises = samples.filter((sample, at) => sample > 0 && Number(samples[at - 1]) <= 0);
  expect(Math.abs(rises.length - 200)).toBeLessThan(10);
});

test('a speaker that a killed daemon left on is silent once headphones are in', async () => {
  card = await desk.replace(card, ARM_LAPTOP);
  await desk.card('HiFi (Mic, Speaker)');
  await expectLikePipeWire(desk, card);
  await desk.playTone('radio', QUICK);
  await desk.hears(card, 'speaker', 40, 0);
  desk.signalDaemon('SIGSTOP');
  card.setPlugged('headphones', true);
  desk.signalDaemon('SIGKILL');
  await desk.card('HiFi (Headphones, Mic)');
  await until('the polarity of the headphones', () => card.item('Playback Polarity') === 'Normal');
  const since = now();
  await desk.hears(card, 'headphones', 40, since);
  expect([card.get('Speaker Switch'), card.loudest('speaker', since)]).toEqual([[0], -Infinity]);
});

test('the end of the server disables the devices', async () => {
  card.setPlugged('headphones', false);
  await until('the speaker', () => card.get('Speaker Switch')[0] === 1);
  await desk.stop();
  expect(card.get('Speaker Switch')).toEqual([0]);
});
