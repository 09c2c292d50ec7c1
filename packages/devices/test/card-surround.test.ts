// USB puts the centre before the rear pair, in its PCMs and in its volumes. alsa-lib names both in its own order.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { until } from '@pipeloom/testkit';
import { type MockCard, now, USB_HEADSET, USB_MAINBOARD, useSystemData } from './mock-card/index.js';
import { decibelsOf, rule, UcmDesk } from './ucm/ucm-desk.js';

/** In the card's order. */
const PERCENT: Readonly<Record<string, number>> = {
  'front-left': 60,
  'front-right': 60,
  'front-center': 80,
  lfe: 70,
  'rear-left': 30,
  'rear-right': 40,
};
const desk = new UcmDesk();
let card: MockCard;

beforeAll(async () => {
  useSystemData(desk, true);
  card = await desk.start(USB_HEADSET, rule('api.alsa.card.name = "No UCM"', 'api.alsa.use-ucm = false'));
});
afterAll(() => desk.close());

test.each([
  ['UCM', 'HiFi 5+1', '.HiFi_5_1__Speaker__sink'],
  ['No UCM', 'output:analog-surround-51', '.analog-surround-51'],
])('each speaker of a USB 5.1 card plays at its own volume: %s', async (name, profile, end) => {
  card = await desk.replace(card, { ...USB_MAINBOARD, identity: { ...USB_MAINBOARD.identity, name } });
  card.setPlugged('speaker', true);
  await desk.setProfile(profile);
  const sink = await desk.nameOf(end);
  const order = String((await desk.list('sinks')).find((each) => each.name === sink)?.channel_map);
  await desk.pactl('set-sink-volume', sink, ...order.split(',').map((speaker) => `${PERCENT[speaker]}%`));

  const since = now();
  const samples = desk.write('half.raw', Buffer.from(new Int16Array(6 * 9600).fill(16_384).buffer));
  await desk.debian('pacat', '-d', sink, '--rate=48000', '--channels=6', `--channel-map=${order}`, samples);
  await until('sound', () => card.loudest('speaker', since) > -Infinity);
  const levels = card.levels('speaker', since);
  const heard = Object.keys(PERCENT).map((_, at) =>
    Math.max(...levels.map(({ channels }) => Number(channels[at]))),
  );
  expect(heard).toEqual(
    Object.values(PERCENT).map((percent) => expect.closeTo(decibelsOf(percent) - 6.02, 1)),
  );
});
