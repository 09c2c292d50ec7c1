// The mock card itself, judged by Debian's alsa-utils.
import { readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { asS16, debian, Desk, findClip, noise, until } from '@pipeloom/testkit';
import { BIG_LAPTOP, DESKTOP, eldOf, MockCard, now, SOF_LAPTOP, SOFTVOL_ONLY } from './mock-card/index.js';
import { USB_HEADSET, useSystemData, VC4_HDMI } from './mock-card/index.js';

let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

/** At half of full scale. */
const steady = (frames: number, channels = 2) =>
  desk.wav(new Int16Array(frames * channels).fill(16_384), { channels });
const HALF = 20 * Math.log10(0.5);

/** Resolves once the first samples have been heard. The buffer holds 10 s, and the clip 20. */
async function keepPlaying(card: MockCard, pcm: string) {
  const since = now();
  const args = ['-D', pcm, '--buffer-size=480000', '--period-size=4800', steady(960_000)];
  const env = { ...card.env, LD_PRELOAD: card.env.LD_PRELOAD?.split(' ').at(-1) };
  const player = desk.spawn(debian('aplay'), args, { env });
  await until('sound', () => card.trace(since).some(({ kind }) => kind === 'block'));
  return player;
}

test('several cards are listed, and come and go', async () => {
  const [laptop, headset] = [
    await MockCard.plugInto(desk, BIG_LAPTOP),
    await MockCard.plugInto(desk, USB_HEADSET),
  ];
  const listing = await laptop.debian('aplay', '-l');
  expect(listing).toContain('card 0: PCH [HDA Intel PCH], device 7: HDMI 1 [HDMI 1]');
  expect(listing).toContain('card 1: Headset [USB Headset], device 0: USB Audio');
  const player = await keepPlaying(headset, 'hw:Headset');
  headset.unplug();
  expect((await player.exit()).stderr).toContain('No such device');
  expect(await laptop.debian('aplay', '-l')).not.toContain('Headset');
  expect(readdirSync(desk.path('cards/0')).filter((name) => /^\d/.test(name))).toEqual([]);
});

test('controls of every type are read and written from both sides', async () => {
  const card = await MockCard.plugInto(desk, BIG_LAPTOP);
  await card.amixer('set', 'Master', '-30dB');
  await card.amixer('cset', 'name=Capture Source', 'Headset Mic');
  expect([card.decibels('Master Playback Volume'), card.item('Capture Source')]).toEqual([
    [-30],
    'Headset Mic',
  ]);
  expect([card.gain('speaker'), card.gain('internalMic'), card.gain('headsetMic')]).toEqual([
    -30,
    -Infinity,
    30,
  ]);
  card.setPlugged('headphones', true);
  expect(card.gain('speaker')).toBe(-Infinity);
  card.setPlugged('hdmi2', true, { name: 'TV' });
  expect(await card.amixer('cget', 'iface=PCM,name=ELD,device=7')).toContain(
    `values=${eldOf({ name: 'TV' }).length}\n`,
  );
  expect(await card.amixer('cget', 'iface=PCM,name=Playback Channel Map,device=3')).toContain(
    'chmap-variable=FL,FR,LFE',
  );
  await expect(card.amixer('cset', 'iface=CARD,name=Headphone Jack', 'off')).rejects.toThrow('not permitted');
});

test.each([[[]], [['--mmap']], [['--nonblock']]])('aplay %j is heard bit for bit', async (flags) => {
  const card = await MockCard.plugInto(desk, DESKTOP);
  const clip = noise({ frames: 9000 });
  await card.debian('aplay', '-D', 'hw:0', ...flags, desk.wav(clip));
  expect(findClip(card.played(0), clip)).toBe(0);
});

test('softvol adds its element, which is no part of the hardware', async () => {
  const card = await MockCard.plugInto(desk, { ...SOFTVOL_ONLY, controls: [] });
  await card.debian('aplay', '-D', 'front:0', steady(480));
  expect(card.controls().at(-1)).toMatchObject({
    name: 'PCM Playback Volume',
    isUser: true,
    values: [255, 255],
  });
  card.set('PCM Playback Volume', 155);
  let since = now();
  await card.debian('aplay', '-D', 'front:0', steady(480));
  expect(card.loudest('speaker', since)).toBeCloseTo(HALF - 20, 1);
  since = now();
  await card.debian('aplay', '-D', 'hw:0', steady(480));
  expect(card.loudest('speaker', since)).toBeCloseTo(HALF);
});

test('the level at a socket follows the mixer, and what is left in the buffer is not heard', async () => {
  const card = await MockCard.plugInto(desk, DESKTOP);
  card.set('Front Playback Volume', [54, 44]);
  const player = await keepPlaying(card, 'hw:0');
  await expect(card.debian('aplay', '-D', 'hw:0', steady(480))).rejects.toThrow('busy');
  card.set('Master Playback Switch', false);
  const muted = now();
  await until('more blocks', () => card.levels('lineOut', muted).length > 0);
  await player.stop();
  expect(card.levels('lineOut')[0]).toMatchObject({ channels: [HALF - 10, HALF - 20], isPlugged: false });
  expect(card.loudest('lineOut', muted)).toBe(-Infinity);
  expect(card.levels('lineOut').at(-1)?.end).toBeLessThan(now());
});

test('hdmi: holds the status bits while it is open, and takes a channel map', async () => {
  const card = await MockCard.plugInto(desk, BIG_LAPTOP);
  const player = await keepPlaying(card, 'hdmi:CARD=0,DEV=1,AES0=6');
  expect(card.get('IEC958 Playback Default,1').slice(0, 2)).toEqual([6, 0x82]);
  await player.stop();
  expect(card.get('IEC958 Playback Default,1').slice(0, 2)).toEqual([4, 0]);
  await card.debian('aplay', '-D', 'hdmi:0', '--chmap=FL,FR,RL,RR,FC,LFE', steady(480, 6));
  expect(card.trace()).toContainEqual(
    expect.objectContaining({ control: 'Playback Channel Map@3', values: [3, 4, 5, 6, 7, 8, 0, 0] }),
  );
});

test('a PCM of subframes plays only through hdmi:', async () => {
  const card = await MockCard.plugInto(desk, VC4_HDMI);
  await expect(card.debian('aplay', '-D', 'hw:0', steady(480))).rejects.toThrow('format non available');
  await card.debian('aplay', '-D', 'hdmi:0', steady(480));
  expect(card.loudest('hdmi')).toBeCloseTo(HALF);
});

test('capture gives the tone, and faults give their errors', async () => {
  const card = await MockCard.plugInto(desk, USB_HEADSET);
  const record = () =>
    card.debian('arecord', '-Dhw:0', '-fS16_LE', '-r48000', '-s480', '-traw', desk.path('taken'));
  await record();
  expect(asS16(readFileSync(desk.path('taken')))[12]).toBe(8192);
  const player = await keepPlaying(card, 'hw:0');
  card.suspend();
  await player.waitForOutput('Suspended');
  card.setBusy(true);
  await expect(record()).rejects.toThrow('busy');
  card.setDenied('pcm', true);
  await expect(record()).rejects.toThrow('Permission denied');
});

test("Debian's UCM files know the laptop with a DSP, where they are switched on", async () => {
  const card = await MockCard.plugInto(desk, SOF_LAPTOP);
  const devices = () => card.debian('alsaucm', '-c', 'hw:0', 'list', '_devices/HiFi');
  await expect(devices()).rejects.toThrow('No such file');
  useSystemData(desk, true);
  expect(
    (await devices())
      .match(/(?<=: )\w+/g)
      ?.sort()
      .join(' '),
  ).toBe('HDMI1 HDMI2 HDMI3 Headphones Mic1 Mic2 Speaker');
});
