// Cards without UCM, by Debian's path and profile-set files and by the built-in rules. They are plugged in one by one.
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { type Child, Desk, type Printed, startUp, until } from '@pipeloom/testkit';
import {
  BIG_LAPTOP,
  type CardModel,
  MockCard,
  now,
  SOF_LAPTOP,
  useSystemData,
  usbHeadset,
  VC4_HDMI,
} from './mock-card/index.js';

const OWN_SET = `[General]
auto-profiles = yes
[Mapping desk]
description = Desk
device-strings = hw:%f
channel-map = left,right
paths-output = gentle
direction = output
`;
const OWN_PATH = `[General]
description = Gentle Headphones
type = headphones
colour = red
[Element Headset]
switch = mute
volume = merge
volume-limit = 25
`;
const RULES = `monitor.alsa.rules = [
  { matches = [ { device.name = "~Own" } ] actions = { update-props = { device.profile-set = own.conf } } }
  { matches = [ { device.name = "~Broken" } ] actions = { update-props = { device.profile-set = broken.conf } } } ]`;

describe.each([
  ['with the files', true],
  ['without the files', false],
])('%s', (_, hasFiles) => {
  const desk = new Desk();
  let card: MockCard;
  let up: Child;

  beforeAll(async () => {
    useSystemData(desk, { acp: hasFiles, ucm: false });
    const folder = 'config/alsa-card-profile';
    desk.write(`${folder}/profile-sets/own.conf`, OWN_SET);
    desk.write(`${folder}/profile-sets/broken.conf`, OWN_SET.replace('right', 'rigth'));
    desk.write(`${folder}/paths/gentle.conf`, OWN_PATH);
    desk.dropIn('wireplumber.conf', RULES);
    up = await startUp(desk, { env: (await MockCard.prepare(desk, VC4_HDMI)).env });
  });
  afterEach(async () => {
    card.unplug();
    await until('no card', async () => (await desk.list('cards')).length === 0);
  });
  afterAll(() => desk.close());

  const profiles = async () => Object.keys((await desk.list('cards'))[0]?.profiles ?? {});
  const setProfile = async (name: string) =>
    desk.pactl('set-card-profile', String((await desk.list('cards'))[0]?.name), name);
  /** Waits until the default sink or source is at this port. */
  const uses = (kind: 'sink' | 'source', port: string): Promise<Printed> =>
    until(`the port ${port}`, async () => {
      const name = await desk.pactl(`get-default-${kind}`);
      return (await desk.list(`${kind}s`)).find((each) => each.name === name && each.active_port === port);
    });
  const plug = async (model: CardModel, port: string, ...sockets: string[]) => {
    card = await MockCard.plugInto(desk, model);
    for (const socket of sockets) card.setPlugged(socket, true);
    return uses('sink', port);
  };
  /** Plays at -6.02 dB, and gives how much the socket's sound lies below that, to a tenth of a dB. */
  const heardAt = async (socket: string) => {
    const since = now();
    await desk.debian('paplay', desk.wav(new Int16Array(9600).fill(16_384)));
    await until(`sound at ${socket}`, () => card.loudest(socket, since) > -Infinity);
    return Number((card.loudest(socket, since) + 6.02).toFixed(1));
  };

  test("a Raspberry Pi's HDMI, which takes only IEC 958 subframes, plays through hdmi:", async () => {
    const sink = await plug(VC4_HDMI, 'hdmi-output-0', 'hdmi');
    expect(await profiles()).toContain('output:hdmi-stereo');
    expect(sink).toMatchObject({
      properties: { 'api.alsa.path': 'hdmi:0' },
      ports: [{ availability: 'available' }],
    });
    expect(await heardAt('hdmi')).toBe(-23.9);
    expect(card.trace()).toContainEqual(expect.objectContaining({ format: 'IEC958_SUBFRAME_LE' }));
  });

  test('a headset in a big laptop gets the sound and the microphone, and silences the bass; HDMI has surround', async () => {
    await plug(BIG_LAPTOP, 'analog-output-speaker');
    await uses('source', 'analog-input-internal-mic');
    expect(await profiles()).toEqual(
      expect.arrayContaining(
        ['analog-surround-40', 'hdmi-surround', 'hdmi-surround71-extra2'].map((name) => `output:${name}`),
      ),
    );
    expect([await heardAt('speaker'), card.item('Auto-Mute Mode')]).toEqual([-23.9, 'Disabled']);

    card.setPlugged('headphones', true);
    card.setPlugged('headsetMic', true);
    await uses('sink', 'analog-output-headphones');
    await uses('source', 'analog-input-headset-mic');
    await until("the headset's microphone", () => card.item('Capture Source') === 'Headset Mic');
    expect(await heardAt('headphones')).toBe(-23.9);
    expect(['speaker', 'bass', 'internalMic'].map((socket) => card.gain(socket))).toEqual(
      Array(3).fill(-Infinity),
    );

    card.setPlugged('headphones', false);
    card.setPlugged('headsetMic', false);
    await uses('sink', 'analog-output-speaker');
    await until('the internal microphone', () => card.item('Capture Source') === 'Internal Mic');
    expect(await heardAt('bass')).toBe(-23.9);
  });

  test('sof-hda-dsp without UCM records its built-in microphone, not the empty jack, and has HDMI', async () => {
    await plug(SOF_LAPTOP, 'analog-output-speaker', 'hdmi2');
    await uses('source', 'digital-input-internal-mic');
    const recording = await desk.record('@DEFAULT_SOURCE@');
    await until('sound from the microphone', () => card.loudest('internalMic') > -Infinity);
    await recording.finish();
    expect([card.levels('mic'), await heardAt('speaker')]).toEqual([[], -23.9]);

    card.set('IEC958 Playback Switch,1', false);
    await setProfile('output:hdmi-stereo-extra1+input:digital-microphone');
    expect(await uses('sink', 'hdmi-output-1')).toMatchObject({ properties: { 'node.nick': 'Mock Screen' } });
    expect(await heardAt('hdmi2')).toBe(-23.9);
    await setProfile('output:stereo-fallback+input:stereo-fallback');
    await uses('source', 'analog-input-mic');
  });

  test("a user's own profile set and path give the profiles, the port and its limit", async () => {
    // The cards before this one were pulled while they played, which their nodes may have noticed first.
    const before = up.stderr.length;
    expect(up.stderr).not.toContain('spa.alsa');
    const sink = await plug(usbHeadset({ product: 'Own' }), 'gentle');
    expect(await profiles()).toEqual(['off', 'output:desk', 'pro-audio']);
    expect(sink.ports).toMatchObject([{ description: 'Gentle Headphones', type: 'Headphones' }]);
    await desk.pactl('set-sink-volume', '@DEFAULT_SINK@', '100%');
    expect([await heardAt('headphones'), card.get('Headset Playback Volume')]).toEqual([-20, [25, 25]]);
    expect(up.stderr.slice(before).match(/\[W\].*/g)).toEqual([
      expect.stringMatching(/gentle.conf:4:1: unknown key "colour"/),
    ]);
  });

  test('a broken profile set is named with its line, and the card still works', async () => {
    await plug(usbHeadset({ product: 'Broken' }), 'analog-output-headphones');
    await up.waitForOutput('broken.conf:6:1: channel-map is "left,rigth"');
    expect(await heardAt('headphones')).toBe(-23.9);
  });
});
