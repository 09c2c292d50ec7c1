// State that 0.1.0 wrote for cards whose ports, profiles, nodes and devices had other names then.
import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterEach, describe, expect, test } from '@jest/globals';
import { type Child, Desk, startUp, until } from '@pipeloom/testkit';
import {
  type CardModel,
  DESKTOP,
  MockCard,
  SOF_LAPTOP,
  useSystemData,
} from '../../devices/test/mock-card/index.js';

describe.each([
  ['with', true],
  ['without', false],
])("%s the system's data files", (_, hasData) => {
  let desk: Desk;
  let up: Child;
  afterEach(() => desk.close());

  async function startFrom(folder: string, model: CardModel, plugs: string[], rules = ''): Promise<MockCard> {
    desk = new Desk();
    useSystemData(desk, hasData);
    cpSync(fileURLToPath(new URL(`released/${folder}`, import.meta.url)), desk.path('state/pipeloom'), {
      recursive: true,
    });
    desk.dropIn('wireplumber.conf', rules);
    const card = await MockCard.plugInto(desk, model);
    for (const socket of plugs) card.setPlugged(socket, true);
    up = await startUp(desk, { env: card.env });
    return card;
  }

  /** Software does what lies between two steps of the mixer. */
  const plays = (card: MockCard, socket: string, percent: number, decibels: number) =>
    until(`${socket} at ${percent} %`, async () => {
      expect(await desk.pactl('get-sink-volume', '@DEFAULT_SINK@')).toMatch(new RegExp(` ${percent}% `));
      expect(Math.abs(card.gain(socket) - decibels)).toBeLessThan(1);
      return true;
    });

  test("a desktop's one output and input hand their volume and mute to each port", async () => {
    const card = await startFrom('0.1.0-desktop', DESKTOP, ['lineOut', 'rearMic']);
    await plays(card, 'lineOut', 25, -36);
    card.setPlugged('headphones', true);
    await plays(card, 'headphones', 25, -36);
    expect([await desk.pactl('get-source-mute', '@DEFAULT_SOURCE@'), card.gain('rearMic')]).toEqual([
      'Mute: yes',
      -Infinity,
    ]);
    await desk.pactl('set-source-mute', '@DEFAULT_SOURCE@', '0');
    await until('the microphone', () => card.gain('rearMic') > -Infinity);
    expect(card.gain('rearMic')).toBeGreaterThanOrEqual(11);
    expect(card.gain('rearMic')).toBeLessThanOrEqual(12);
  });

  test('a renamed laptop keeps its volumes, its default sink and a target, and records nothing', async () => {
    const card = await startFrom('0.1.0-dsp-laptop', SOF_LAPTOP, []);
    const sink = await desk.pactl('get-default-sink');
    expect(sink).toMatch(hasData ? /1f.3-platform.*HiFi__Speaker__sink$/ : /1f.3-platform/);
    // It has the higher priority, and was the default before the card's sink.
    await desk.sink('study', 'sink_properties=priority.session=5000');
    await plays(card, 'speaker', 25, -36);
    card.setPlugged('headphones', true);
    await plays(card, 'headphones', 10, -60);
    card.setPlugged('headphones', false);
    await plays(card, 'speaker', 25, -36);
    const microphones = (await desk.list('sources')).filter(({ name }) =>
      String(name).startsWith('alsa_input'),
    );
    expect(microphones.map(({ mute }) => mute)).toEqual(hasData ? [true, true] : []);
    await desk.pactl('set-default-sink', 'study');
    await desk.playTone('player');
    expect(await desk.sinkOf('player')).toBe(sink);
  });

  if (!hasData) return;
  test('a volume without dB, which was left at a half, halves the saved percentage once', async () => {
    const MASTER = 'Master Playback Volume';
    const controls = DESKTOP.controls.map((each) =>
      each.name === MASTER ? { ...each, tlv: undefined, max: 64, values: [32] } : each,
    );
    const card = await startFrom('0.1.0-desktop', { ...DESKTOP, controls }, ['lineOut']);
    const isAnEighth = () =>
      until(
        '12.5 %',
        async () =>
          / 1[23]% /.test(await desk.pactl('get-sink-volume', '@DEFAULT_SINK@')) && card.get(MASTER)[0] === 8,
      );
    await isAnEighth();
    await up.stop();
    await startUp(desk, { env: card.env });
    await isAnEighth();
  });

  test('a rule that disables a microphone by its former name disables those that succeed it', async () => {
    const match = 'node.name = "alsa_input.platform-skl_hda_dsp_generic.stereo-fallback"';
    const rule = `{ matches = [ { ${match} } ] actions = { update-props = { node.disabled = true } } }`;
    await startFrom('0.1.0-dsp-laptop', SOF_LAPTOP, [], `monitor.alsa.rules = [ ${rule} ]`);
    const sources = (await desk.list('sources')).map(({ name }) => String(name));
    expect(sources).toContainEqual(expect.stringContaining('Speaker__sink.monitor'));
    expect(sources.filter((name) => !name.endsWith('.monitor'))).toEqual([]);
  });
});
