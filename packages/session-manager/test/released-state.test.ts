// A server that starts from the state files of 0.1.0 does what they say.
import { cpSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { type Child, Desk, type Printed, startUp, until } from '@pipeloom/testkit';
import { MockCard } from '../../devices/test/mock-card/mock-card.js';

const RELEASED = fileURLToPath(new URL('released/0.1.0', import.meta.url));
const [CARD, SINK, SOURCE] = ['alsa_card.0', 'alsa_output.0.analog-stereo', 'alsa_input.0.analog-stereo'];
const desk = new Desk();
let card: MockCard;
let up: Child;

beforeAll(async () => {
  cpSync(RELEASED, desk.path('state/pipeloom'), { recursive: true });
  card = await MockCard.plugInto(desk);
  up = await startUp(desk, { env: card.env });
});
afterAll(() => desk.close());

function levelOf(object: Printed | undefined): string {
  const channels = Object.values((object?.volume ?? {}) as Record<string, Printed>);
  return [...channels.map((channel) => channel.value_percent), ...(object?.mute ? ['muted'] : [])].join(' ');
}

const shows = (what: string, name: string, level: string) =>
  until(`${name} at ${level}`, async () => {
    expect(levelOf((await desk.list(what)).find((object) => object.name === name))).toBe(level);
    return true;
  });
const defaultIs = (what: string, name: string) =>
  until(`${name} as the default`, async () => (await desk.pactl(`get-default-${what}`)) === name);

test('the card gets its profile, and each of its ports its volume', async () => {
  expect(await desk.list('cards')).toMatchObject([{ name: CARD, active_profile: 'output:analog-stereo' }]);
  await shows('sinks', SINK, '70% 70%');
  card.set('Headphone Jack', true);
  await shows('sinks', SINK, '20% 30%');
  await desk.pactl('set-card-profile', CARD, 'output:analog-stereo+input:analog-stereo');
  await shows('sources', SOURCE, '50% 50% muted');
});

test('the defaults come back in the order of their choice, and a virtual sink gets its volume', async () => {
  for (const name of ['kitchen', 'study']) {
    await desk.sink(name);
    await defaultIs('sink', name);
  }
  await shows('sinks', 'study', '80% 80%');
  expect(await desk.debian('pw-metadata', '0', 'default.configured.audio.source')).toContain(SOURCE);
});

test('a stream gets its target, and the volume of each channel from its first sample on', async () => {
  const recording = await desk.record('kitchen.monitor');
  await desk.debian('paplay', '--client-name=player', desk.wav(new Int16Array(9600).fill(6400)));
  expect(await recording.finish()).toEqual(
    Int16Array.from({ length: 9600 }, (_, at) => (at % 2 ? 100 : 800)),
  );
});

test('a stream whose name is not ASCII is muted again', async () => {
  const { child } = await desk.playTone('Télé ♪');
  expect(await desk.pactl('list', 'sink-inputs')).toContain('Mute: yes');
  await child.destroy();
});

test('the settings come back, and give a new stream its volume', async () => {
  expect(await desk.ours('wpctl', 'settings', 'linking.follow-default-target')).toBe(
    'Value: false (Saved: false)\n',
  );
  await desk.playTone('newcomer');
  expect(levelOf(await desk.sinkInput('newcomer'))).toBe('50% 50%');
});

test('no file has been set aside, or complained of', async () => {
  expect((await up.stop()).stderr).not.toContain('s-state');
  expect(readdirSync(desk.path('state/pipeloom'))).toEqual(readdirSync(RELEASED));
});
