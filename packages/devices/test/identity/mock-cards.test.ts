// What cards are called and what rules see of them, through a whole server.
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { type Child, Desk, type Printed, startUp, until } from '@pipeloom/testkit';
import { Packr } from 'msgpackr';
import * as mock from '../mock-card/index.js';
import { writeUdevEntry } from './system-tree.js';

const { MockCard, usbHeadset, useSystemData } = mock;
const HEADSET = 'usb-Acme_USB_Headset-00';
let desk: Desk;

beforeEach(() => {
  desk = new Desk();
});
afterEach(() => desk.close());

const rule = (match: string, props: string) =>
  `{ matches = [ { ${match} } ] actions = { update-props = { ${props} } } }`;
const setRules = (...rules: string[]) =>
  desk.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${rules.join(' ')} ]`);
const names = async (what: string) => (await desk.list(what)).map(({ name }) => String(name)).sort();
const start = (card: mock.MockCard): Promise<Child> => startUp(desk, { env: card.env });
const sinkOf = (card: string) => `alsa_output.${card}.analog-stereo`;

/** The gain from a stream to a socket, in whole dB. */
async function heardGain(card: mock.MockCard, sink: string, socket = 'headphones'): Promise<number> {
  const since = mock.now();
  await desk.node(sink);
  await desk.debian('paplay', '-d', sink, desk.wav(new Int16Array(19_200).fill(32_767)));
  await until('sound', () => card.loudest(socket, since) > -90);
  return Math.round(card.loudest(socket, since));
}

/** 10 %, as pipeloom 0.1.0 saved it. */
function saveQuietVolume(key: string): void {
  const entries = [[key, { mute: false, volumes: [0.001, 0.001], channels: ['FL', 'FR'] }]];
  const file = new Packr({ useRecords: false }).pack({ format: 'pipeloom-state', version: 1, entries });
  desk.write('state/pipeloom/routes.msgpack', file);
}

describe.each([true, false])("with the system's data files: %s", (hasData) => {
  beforeEach(() => useSystemData(desk, hasData));

  test('two identical USB cards at the start have two names and two saved states, in either order', async () => {
    const plugAll = async (ports: number[]) => {
      const cards = [];
      for (const port of ports)
        cards[port] = await MockCard.plugInto(desk, usbHeadset({ id: `Set${port}`, port }));
      return { left: cards[1], right: cards[2], up: await start(cards[1]) };
    };
    const twins = [HEADSET, `${HEADSET}.2`];
    const first = await plugAll([1, 2]);
    expect(await names('cards')).toEqual(twins.map((name) => `alsa_card.${name}`));
    await desk.pactl('set-sink-volume', sinkOf(twins[0]), '80%');
    await desk.pactl('set-sink-volume', sinkOf(twins[1]), '20%');
    await until('both to be saved', async () => (await desk.ours('pipeloom', 'state')).includes('0.00799'));
    await first.up.stop();
    for (const card of [first.left, first.right]) card.unplug();

    const { left, right } = await plugAll([2, 1]);
    expect([left.number, right.number]).toEqual([1, 0]);
    expect([await heardGain(left, sinkOf(twins[0])), await heardGain(right, sinkOf(twins[1]))]).toEqual([
      -6, -42,
    ]);
  });

  test('a laptop whose name has gained its PCI address keeps the volume saved under the former one', async () => {
    const card = await MockCard.plugInto(desk, mock.SOF_LAPTOP);
    saveQuietVolume('alsa_card.platform-skl_hda_dsp_generic:analog-output-speaker');
    await start(card);
    expect(await names('cards')).toEqual(['alsa_card.pci-0000_00_1f.3-platform-skl_hda_dsp_generic']);
    expect(await heardGain(card, await desk.pactl('get-default-sink'), 'speaker')).toBe(-60);
  });

  test("QEMU's cards have the reference's properties when rules run, and a MIDI-only card is not listed", async () => {
    desk.write('usr/share/misc/pci.ids', '8086  Chips Corp.\n\t2668  Audio Controller\n');
    desk.env.PIPEWIRE_VM = '1';
    const micro = await MockCard.plugInto(desk, mock.QEMU_MICRO);
    for (const model of [mock.MIDI_ONLY, mock.QEMU_USB]) await MockCard.plugInto(desk, model);
    const seen = 'device.icon = seen';
    setRules(
      rule(
        `device.nick = "HDA Intel" device.vendor.id = "0x8086" device.vendor.name = "Chips Corp." device.bus = pci
         device.product.name = "Audio Controller" device.form-factor = internal device.bus-path = "pci-0000:00:04.0"
         alsa.components = "HDA:1af40032,1af40032,00100101" device.icon-name = audio-card-analog-pci`,
        seen,
      ),
      rule(
        `device.nick = "QEMU USB Audio" device.vendor.id = "0x46f4" device.product.id = "0x0002"
         device.serial = QEMU_QEMU_USB_Audio_1 device.bus-path = "pci-0000:00:14.0-usb-0:1:1.0"`,
        seen,
      ),
      rule(
        `node.nick = "Generic Analog" alsa.driver_name = snd_hda_intel alsa.components = "~HDA:1af40032"
         alsa.device = 0 alsa.class = generic api.alsa.card.name = "HDA Intel" priority.session = 1009 cpu.vm.name = other`,
        `${seen} api.alsa.headroom = 300`,
      ),
      rule('node.nick = "QEMU USB Audio" alsa.name = "USB Audio"', seen),
    );
    const up = await start(micro);

    const cards = await desk.list('cards');
    const [hda, usb] = ['pci-0000_00_04.0', 'usb-QEMU_QEMU_USB_Audio_1-00'];
    expect(cards).toMatchObject(
      [hda, usb].map((name) => ({ name: `alsa_card.${name}`, properties: { 'device.icon': 'seen' } })),
    );
    expect(cards.map(({ ports }) => Object.keys(ports as Printed).sort())).toEqual([
      ['analog-input-mic', 'analog-output-speaker'],
      ['analog-output', 'iec958-stereo-output'],
    ]);
    expect(Object.keys(cards[1].profiles as Printed)).toEqual(
      expect.arrayContaining(
        ['iec958-stereo', ...[21, 41, 50].map((n) => `analog-surround-${n}`)].map((name) => `output:${name}`),
      ),
    );
    const buffering = async (name: string) => {
      const props = (await desk.node(name)).info?.props ?? {};
      return ['device.icon', 'api.alsa.period-size', 'api.alsa.headroom'].map((key) => props[key]);
    };
    // A virtual machine's PCI card gets more room, and the user's rule wins.
    expect(await buffering(`alsa_input.${hda}.analog-stereo`)).toEqual([undefined, 1024, 2048]);
    expect(await buffering(sinkOf(hda))).toEqual(['seen', 1024, 300]);
    expect(await buffering(sinkOf(usb))).toEqual(['seen', undefined, undefined]);
    expect(up.stderr).toBe('');
  });
});

test('a card is made when udev has finished with it, as its rules say, and keeps the volume of its former name', async () => {
  useSystemData(desk, true);
  const card = await MockCard.prepare(desk, usbHeadset());
  saveQuietVolume(`alsa_card.${HEADSET}:analog-output`);
  desk.env.PIPEWIRE_DEBUG = 's-monitors:I';
  const up = await start(card);

  desk.write('run/udev/data/+sound:card0', 'I:1\n');
  card.plugIn();
  await up.waitForOutput('card 0 is not listed: udev has not finished with it');
  writeUdevEntry(desk, card.number, { ACP_NAME: 'desk', ACP_PROFILE_SET: 'analog-only.conf' });
  writeUdevEntry(desk, (await MockCard.plugInto(desk, mock.USB_DAC)).number, { ACP_IGNORE: '1' });
  await up.waitForOutput('card 1 is not listed: a udev rule sets ACP_IGNORE');
  expect(await heardGain(card, sinkOf('desk'))).toBe(-60);
  expect(await names('cards')).toEqual(['alsa_card.desk']);
  const [{ profiles }] = await desk.list('cards');
  expect(Object.keys(profiles as Printed).join()).not.toContain('iec958');
});

test('alsa.use-acp reaches each card for which no rule says otherwise', async () => {
  const card = await MockCard.plugInto(desk, mock.USB_DAC);
  await MockCard.plugInto(desk, usbHeadset());
  desk.dropIn('wireplumber.conf', 'monitor.alsa.properties = { alsa.use-acp = false }', '40-raw.conf');
  setRules(rule('device.form-factor = headset', 'api.alsa.use-acp = true'));
  await start(card);
  expect(await names('sinks')).toEqual([
    'alsa_output.usb-Acme_USB_DAC_SN4471902-00.playback.0.0',
    sinkOf(HEADSET),
  ]);
});
