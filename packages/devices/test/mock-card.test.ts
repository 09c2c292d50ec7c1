// A whole card under the real alsa-lib, from discovery to samples. The cases share one server, and follow each other.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import {
  type Child,
  childrenOf,
  Desk,
  findClip,
  noise,
  type Printed,
  startUp,
  until,
} from '@pipeloom/testkit';
import { MockCard } from './mock-card/mock-card.js';

const CARD = 'alsa_card.0';
const SINK = 'alsa_output.0.analog-stereo';
const desk = new Desk();
let card: MockCard;
let up: Child;

beforeAll(async () => {
  card = await MockCard.plugInto(desk);
  // The headroom outlasts a busy test machine.
  const props = 'api.alsa.headroom = 14000, node.nick = ruled';
  desk.dropIn(
    'wireplumber.conf',
    `monitor.alsa.rules = [ { matches = [ { node.name = "~alsa_" } ] actions = { update-props = { ${props} } } } ]`,
  );
  up = await startUp(desk, { env: card.env });
});
afterAll(() => desk.close());

const names = async (what: string) => (await desk.list(what)).map(({ name }) => name);
const sink = async () => (await desk.list('sinks')).find(({ name }) => name === SINK);
const shows = (port: string, percent: number) =>
  until(`${port} at ${percent} %`, async () => {
    const now = await sink();
    const left = (now?.volume as Record<string, Printed> | undefined)?.['front-left'];
    return now?.active_port === `analog-output-${port}` && left?.value_percent === `${percent}%`;
  });

test('the card is found, with its best profile and a quiet volume', async () => {
  expect(await desk.list('cards')).toMatchObject([
    { name: CARD, driver: 'alsa', active_profile: 'output:analog-stereo+input:analog-stereo' },
  ]);
  expect(await names('sources')).toEqual([`${SINK}.monitor`, 'alsa_input.0.analog-stereo']);
  expect((await desk.node(SINK)).info?.props).toMatchObject({
    'node.description': 'HDA Intel PCH Analog Stereo',
    'node.nick': 'ruled',
    'alsa.card': 0,
    'priority.session': 1009,
  });
  await shows('speaker', 40);
  expect(await card.amixer('get', 'Master')).toContain('[-23.00dB] [on]');
  expect(up.stderr).not.toMatch(/api\.alsa|has no effect/);
});

test('samples reach the card bit for bit while its mixer does all of the volume', async () => {
  await card.amixer('set', 'PCM', '0dB');
  await card.amixer('set', 'Master', '-6dB');
  await shows('speaker', 79);
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', '-d', SINK, desk.wav(clip));
  await until('the clip', () => findClip(card.played(0), clip) >= 0);
});

test('software does the part of the volume that lies between two steps', async () => {
  await desk.pactl('set-sink-volume', SINK, '70%');
  expect(await card.amixer('get', 'Master')).toContain('[-9.00dB]');
  expect(await card.amixer('get', 'PCM')).toContain('[-0.20dB]');
  const level = Math.round((10_000 * 0.7 ** 3) / 10 ** (-9.2 / 20));
  const from = card.played(0).length;
  await desk.debian('paplay', '-d', SINK, desk.wav(new Int16Array(24_000).fill(10_000)));
  await until(
    'the clip',
    () =>
      card
        .played(0)
        .subarray(from)
        .filter((sample) => Math.abs(sample - level) <= 1).length > 20_000,
  );
});

test('headphones take over with their own volume, and give way again', async () => {
  card.set('Headphone Jack', true);
  await shows('headphones', 40);
  expect(await card.amixer('get', 'Speaker')).toContain('[off]');
  await desk.pactl('set-sink-volume', SINK, '20%');
  card.set('Headphone Jack', false);
  await shows('speaker', 70);
  card.set('Headphone Jack', true);
  await shows('headphones', 20);
});

test('a screen is chosen by its profile, and plays', async () => {
  card.set('HDMI/DP,pcm=3 Jack', true);
  await desk.pactl('set-card-profile', CARD, 'output:hdmi-stereo');
  const hdmi = 'alsa_output.0.hdmi-stereo';
  expect(await names('sources')).toEqual([`${hdmi}.monitor`]);
  await desk.pactl('set-sink-volume', hdmi, '100%');
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', '-d', hdmi, desk.wav(clip));
  await until('the clip', () => findClip(card.played(3), clip) >= 0);
});

test('a card that is busy at the start gets its saved profile, port and volume once it is free', async () => {
  await desk.pactl('set-card-profile', CARD, 'output:analog-stereo');
  await desk.pactl('set-sink-port', SINK, 'analog-output-speaker');
  await shows('speaker', 70);
  await up.stop();
  await card.amixer('set', 'Master', '100%');
  card.setBusy(true);
  up = await startUp(desk, { env: card.env });
  await up.waitForOutput('another program is using it; the card is tried again');
  expect(await desk.list('cards')).toMatchObject([{ active_profile: 'off' }]);
  card.setBusy(false);
  await shows('speaker', 70);
  expect(await desk.list('cards')).toMatchObject([{ active_profile: 'output:analog-stereo' }]);
  expect(await card.amixer('get', 'Master')).toContain('[-9.00dB]');
});

test('the card goes and comes with its control file', async () => {
  card.unplug();
  await until('no card', async () => (await names('cards')).length === 0);
  card.plugIn();
  await shows('speaker', 70);
});

test('a card that fails when it is tried again says so, harms nothing else, and comes back once it works', async () => {
  card.setBusy(true);
  await up.stop();
  up = await startUp(desk, { env: card.env });
  const services = childrenOf(up.pid);
  card.setBroken('control', true);
  card.setBusy(false);
  await up.waitForOutput('i/o error; the card is tried again');
  expect(await desk.list('cards')).toMatchObject([{ active_profile: 'off' }]);
  expect(await desk.pactl('get-default-sink')).toBe('auto_null');
  card.setBroken('control', false);
  await shows('speaker', 70);
  expect(childrenOf(up.pid)).toEqual(services);
});
