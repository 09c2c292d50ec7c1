// Debian's PipeWire and WirePlumber get the same cards and the same script as pipeloom, and must show the same.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { compare } from './judge/compare.js';
import { DELIBERATE } from './judge/deliberate.js';
import { Side } from './judge/side.js';
import * as cards from './mock-card/index.js';

const CARDS = {
  'realtek-laptop': cards.REALTEK_LAPTOP,
  'dock-laptop': cards.DOCK_LAPTOP,
  'combo-jack-laptop': cards.COMBO_JACK_LAPTOP,
  'big-laptop': cards.BIG_LAPTOP,
  'sof-laptop': cards.SOF_LAPTOP,
  'softvol-only': cards.SOFTVOL_ONLY,
  'desktop-51': cards.DESKTOP,
  'desktop-71': cards.DESKTOP_7_1,
  gpu: cards.GPU,
  ac97: cards.AC97,
  'vc4-hdmi': cards.VC4_HDMI,
  'atom-hdmi': cards.ATOM_HDMI,
  bcm2835: cards.BCM2835,
  'usb-headset': cards.USB_HEADSET,
  'usb-dac': cards.USB_DAC,
  'usb-speaker-without-db': cards.USB_SPEAKER_WITHOUT_DB,
  'usb-dongle': cards.USB_DONGLE,
  'usb-interface': cards.USB_INTERFACE,
  'usb-dock': cards.USB_DOCK,
  'usb-dock-without-volume': cards.USB_DOCK_WITHOUT_VOLUME,
  'usb-mainboard': cards.USB_MAINBOARD,
  'usb-workstation': cards.USB_WORKSTATION,
  'logitech-headset': cards.LOGITECH_HEADSET,
  webcam: cards.WEBCAM,
  'realtek-webcam': cards.REALTEK_WEBCAM,
  'qemu-duplex': cards.QEMU_DUPLEX,
  'qemu-micro': cards.QEMU_MICRO,
  'qemu-usb': cards.QEMU_USB,
};

const [ours, theirs] = [new Side('ours'), new Side('debian')];
const both = (act: (side: Side) => Promise<void>) => Promise.all([ours, theirs].map(act));

beforeAll(() => both((side) => side.start()));
afterAll(() => both((side) => side.close()));

test.each(Object.entries(CARDS))(
  '%s has the same profiles, ports and mixer values',
  async (name, model) => {
    await both((side) => side.plugIn(model, name));
    const verdict = await compare(ours, theirs, name, model).finally(() => both((side) => side.unplug()));
    expect(verdict.unexplained).toEqual([]);
    const due = DELIBERATE.filter(({ shownBy }) => shownBy === name).map((each) => each.name);
    expect([...verdict.deliberate]).toEqual(expect.arrayContaining(due));
  },
  180_000,
);

test('each deliberate difference is shown by one of these cards', () => {
  expect(DELIBERATE.filter(({ shownBy }) => !(shownBy in CARDS))).toEqual([]);
});
