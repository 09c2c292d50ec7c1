import { renameSync, utimesSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, jest, test } from '@jest/globals';
import { Guard, SystemError } from '@pipeloom/sys-native';
import { Sandbox } from '@pipeloom/testkit';
import { CardFinder } from '../../src/alsa/identity/card-finder.js';
import { pci, placeCard, type Step, usb, writeUdevEntry } from '../identity/system-tree.js';

const IDENTITY = {
  id: 'PCH',
  driver: 'HDA-Intel',
  name: 'HDA Intel PCH',
  longName: 'HDA Intel PCH at 0xf0 irq 29',
  mixerName: 'Acme Codec',
  components: 'HDA:10ec0295,10280a1f,00100002',
};
const PCM = { device: 0, captures: false, name: 'Analog', id: 'Analog', subdevices: 1 };
const PCI_IDS = `# A list\n1002  Screens Inc.\n\tab28  Screen Audio\n8086  Chips Corp.\n\t2667  Other\n\t\t1af4 1100  Wrong
# A remark\n\t2668  Audio Controller\n\t\t1028 0001  Audio Controller on a Laptop\n\t\t1af4 1100  Virtual Machine
\ta0c8  Smart Sound\n9000  Later\n\t0001  Not Theirs\n`;
const ACME = { manufacturer: 'Acme', product: 'DAC' };

let box: Sandbox;
let guard: Guard;
let finder: CardFinder;
let control: { identity: typeof IDENTITY; pcms: (typeof PCM)[] } | undefined;
const changed = jest.fn();

beforeEach(() => {
  box = new Sandbox();
  box.write('dev/snd/controlC0', '');
  box.write('usr/share/misc/pci.ids', PCI_IDS);
  guard = new Guard((error) => {
    throw error;
  });
  control = { identity: IDENTITY, pcms: [PCM] };
  changed.mockClear();
  finder = new CardFinder(box.root, guard, changed, () => {
    if (!control) throw new SystemError('EACCES', 'cannot open the card');
    return { ...control, close: () => undefined };
  });
});
afterEach(() => {
  guard.close();
  jest.useRealTimers();
  return box.close();
});

/** The properties of card 0, with its names. */
function found(
  steps?: Step[],
  files?: Record<string, string>,
): Record<string, string | undefined> | undefined {
  if (steps) placeCard(box, 0, steps, { module: 'snd_hda_intel', files: files ?? {} });
  const card = finder.find([0]).at(0);
  return (
    card && { ...Object.fromEntries(card.props), name: card.name, former: card.formerName, place: card.place }
  );
}

describe('without udev', () => {
  test('a built-in card has all that rules match on', () => {
    expect(found(pci('0000:00:1b.0'))).toEqual({
      name: 'pci-0000:00:1b.0',
      former: 'pci-0000_00_1b.0',
      'alsa.card': '0',
      'alsa.card_name': 'HDA Intel PCH',
      'alsa.components': IDENTITY.components,
      'alsa.driver_name': 'snd_hda_intel',
      'alsa.id': 'PCH',
      'alsa.long_card_name': IDENTITY.longName,
      'alsa.mixer_name': 'Acme Codec',
      'api.alsa.card.longname': IDENTITY.longName,
      'api.alsa.card.name': 'HDA Intel PCH',
      'api.alsa.path': 'hw:0',
      'device.api': 'alsa',
      'device.bus': 'pci',
      'device.bus-path': 'pci-0000:00:1b.0',
      'device.description': 'Built-in Audio',
      'device.enum.api': 'udev',
      'device.form-factor': 'internal',
      'device.icon-name': 'audio-card-analog-pci',
      'device.nick': 'HDA Intel PCH',
      'device.product.id': '0x2668',
      'device.product.name': 'Audio Controller (Virtual Machine)',
      'device.string': '0',
      'device.subsystem': 'sound',
      'device.sysfs.path': '/devices/pci0000:00/0000:00:1b.0/sound/card0',
      'device.vendor.id': '0x8086',
      'device.vendor.name': 'Chips Corp.',
      'factory.name': 'api.alsa.acp.device',
      'media.class': 'Audio/Device',
      'object.path': 'alsa:acp:PCH',
    });
  });

  const platform = (name: string): Step[] => [['platform'], ['soc', 'platform'], [name, 'platform']];
  const screen = [...pci('0000:00:01.0'), pci('0000:01:00.1', '1002', 'ab28')[1]];
  const firewire: Step = ['fw1', 'firewire', { guid: '0x0011', vendor: '0x00130e', model_name: 'Saffire' }];
  test.each<[string, Step[], Record<string, string>]>([
    ['a graphics card', screen, { name: 'pci-0000:01:00.1', 'device.description': 'Screen Audio' }],
    [
      'a laptop with a DSP',
      [...pci('0000:00:1f.3', '8086', 'a0c8'), ['skl_hda_dsp_generic', 'platform']],
      {
        name: 'pci-0000:00:1f.3-platform-skl_hda_dsp_generic',
        former: 'platform-skl_hda_dsp_generic',
        'device.bus': 'pci',
        'device.description': 'Smart Sound',
      },
    ],
    [
      "a small board's HDMI",
      platform('fef00700.hdmi'),
      {
        name: 'platform-fef00700.hdmi',
        'device.form-factor': 'internal',
        'device.icon-name': 'audio-card-analog',
      },
    ],
    [
      'a USB headset behind a hub',
      usb('2.1', { manufacturer: 'Acme  Audio ', product: 'Big Headset', serial: 'A1' }),
      {
        name: 'usb-Acme_Audio_Big_Headset_A1-00',
        place: 'pci-0000:00:14.0-usb-0:2.1:1.0',
        'device.bus-id': 'usb-Acme_Audio_Big_Headset_A1-00',
        'device.bus-path': 'pci-0000:00:14.0-usb-0:2.1:1.0',
        'device.serial': 'Acme_Audio_Big_Headset_A1',
        'device.vendor.id': '0x1234',
        'device.product.id': '0x00ab',
        'device.description': 'Big Headset',
        'device.form-factor': 'headset',
        'device.icon-name': 'audio-headset-analog-usb',
      },
    ],
    [
      'a USB card on a small board',
      usb('1', ACME, [...platform('fd500000.pcie'), ...pci('0000:01:00.0')]),
      { 'device.bus-path': 'platform-fd500000.pcie-pci-0000:01:00.0-usb-0:1:1.0' },
    ],
    ['a USB card without names', usb('1', {}), { name: 'usb-1234_00ab-00', 'device.description': '00ab' }],
    [
      'a USB card with odd names and a broken serial number',
      usb('1', { manufacturer: 'RØDE, Inc.', product: 'A/B (2)', serial: 'a,b' }),
      { 'device.serial': 'RØDE__Inc._A_B__2_', former: 'usb-R_DE__Inc._A_B__2__a_b-00' },
    ],
    [
      'a webcam',
      usb('1', { product: 'Microphone', '3-1:1.2/bInterfaceClass': '0e' }),
      { 'device.form-factor': 'webcam', 'device.icon-name': 'camera-web-analog-usb' },
    ],
    [
      'a FireWire card',
      [...screen, firewire, ['fw1.0', 'firewire']],
      { name: 'firewire-0x0011', former: 'pci-0000_01_00.1', 'device.vendor.id': '0x130e' },
    ],
    ['a card on no bus', [['virtual']], { name: '/sys/devices/virtual/sound/card0', former: '0' }],
  ])('%s is described as udev would', (_, steps, expected) => {
    expect(found(steps)).toMatchObject(expected);
  });

  test.each([
    ['8086', '2668', ['1028', '0001'], 'Chips Corp.', 'Audio Controller (on a Laptop)'],
    ['8086', '2668', ['0000', '0000'], 'Chips Corp.', 'Audio Controller'],
    ['8086', '0001', undefined, 'Chips Corp.', undefined],
    ['7777', '0001', undefined, undefined, undefined],
  ])('pci.ids names %s:%s on the board %j', (vendor, product, board, ...names) => {
    const card = found(pci('0000:00:1b.0', vendor, product, board));
    expect([card?.['device.vendor.name'], card?.['device.product.name']]).toEqual(names);
  });

  test("usb.ids wins over a card's own words, but not in its name", () => {
    box.write('usr/share/hwdata/usb.ids', '1234  Acme, Ltd.\r\n\t00ab  Desk Speakers');
    expect(found(usb('1', ACME))).toMatchObject({
      name: 'usb-Acme_DAC-00',
      'device.vendor.name': 'Acme, Ltd.',
      'device.description': 'Desk Speakers',
      'device.form-factor': 'speaker',
    });
  });

  test('without sysfs a card is named by its number', () => {
    expect(found()).toMatchObject({
      name: '0',
      'device.description': 'HDA Intel PCH',
      'alsa.driver_name': 'HDA-Intel',
    });
  });

  test('a card that cannot be opened is announced with what procfs knows', () => {
    control = undefined;
    box.write(
      'proc/asound/cards',
      '10 [No  ]: X - No\n    No\n 0 [PCH     ]: HDA-Intel - HDA - PCH\n      Long name\n',
    );
    box.write('dev/snd/pcmC0D0p', '');
    expect(found(pci('0000:00:1b.0'))).toMatchObject({
      'alsa.id': 'PCH',
      'api.alsa.card.name': 'HDA - PCH',
      'api.alsa.card.longname': 'Long name',
    });
  });

  test.each([true, false])('a card with no PCM is not listed (it can be opened: %s)', (opens) => {
    control = opens ? { identity: IDENTITY, pcms: [] } : undefined;
    for (const file of ['midiC0D0', 'pcmC1D0p']) box.write(`dev/snd/${file}`, '');
    expect(found(usb('1', ACME))).toBeUndefined();
  });

  test('a modem is not listed', () => {
    expect(found(pci('0000:00:1b.0'), { 'pcmC0D0p/pcm_class': 'modem' })).toBeUndefined();
  });

  test("twins know each other's places", () => {
    [usb('2', ACME), usb('1', ACME), usb('3', {})].forEach((steps, card) => placeCard(box, card, steps));
    expect(finder.find([0, 1, 2]).map(({ twins }) => twins)).toEqual([
      ['pci-0000:00:14.0-usb-0:1:1.0'],
      ['pci-0000:00:14.0-usb-0:2:1.0'],
      [],
    ]);
  });
});

describe('with udev', () => {
  beforeEach(() => {
    jest.useFakeTimers();
    placeCard(box, 0, usb('1', ACME));
    box.write('run/udev/data/c116:1', '');
  });

  test('its database decides', () => {
    writeUdevEntry(box, 0, {
      ID_ID: 'usb-Own-00',
      ID_BUS: 'usb',
      ID_PATH: 'there',
      ID_SERIAL: 'Own',
      ID_VENDOR: 'R_DE',
      ID_VENDOR_ENC: 'R\\xc3\\x98DE\\x20a=b',
      ID_VENDOR_ID: '19F7',
      ID_MODEL_ENC: 'Plain',
      ID_MODEL_FROM_DATABASE: 'Listed',
      ID_MODEL_ID: 'none',
      SOUND_FORM_FACTOR: 'tv',
      ACP_PROFILE_SET: 'own.conf',
    });
    const card = found();
    expect(card).toMatchObject({
      name: 'usb-Own-00',
      former: 'usb-Acme_DAC-00',
      'device.bus-path': 'there',
      'device.serial': 'Own',
      'device.vendor.name': 'RØDE a=b',
      'device.vendor.id': '0x19f7',
      'device.description': 'Listed',
      'device.icon-name': 'video-display-analog-usb',
      'device.profile-set': 'own.conf',
      'device.plugged.usec': '20158785',
    });
    expect(card).not.toHaveProperty(['device.product.id']);
  });

  test.each([
    [{ ACP_NAME: 'desk', ID_ID: 'usb-Own-00' }, 'desk'],
    [{ ACP_NAME: '' }, 'pci-0000:00:14.0-usb-0:1:1.0'],
    [{ ACP_IGNORE: '1' }, undefined],
    [{ SOUND_CLASS: 'modem' }, undefined],
  ])('%j gives the name %s', (values, name) => {
    writeUdevEntry(box, 0, values);
    expect(found()?.name).toBe(name);
  });

  test('a card is not named before udev has finished with it', () => {
    box.write('run/udev/data/+sound:card0', 'I:1\n');
    jest.advanceTimersByTime(1000);
    expect(found()).toBeUndefined();
    jest.advanceTimersByTime(1000);
    expect(changed).not.toHaveBeenCalled();
    writeUdevEntry(box, 0, { ACP_NAME: 'desk' });
    jest.advanceTimersByTime(100);
    expect(changed).toHaveBeenCalledTimes(1);
    expect(found()?.name).toBe('desk');
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a udev that never finishes is given up', () => {
    expect(found()).toBeUndefined();
    jest.advanceTimersByTime(5000);
    expect(changed).toHaveBeenCalledTimes(1);
    expect(found()?.name).toBe('usb-Acme_DAC-00');
    expect(jest.getTimerCount()).toBe(0);
  });

  test('a card keeps its name while the rules run again, and its successor does not get it', () => {
    writeUdevEntry(box, 0, { ACP_NAME: 'desk' });
    expect(found()?.name).toBe('desk');
    box.write('run/udev/data/+sound:card0', 'I:1\n');
    expect(found()?.name).toBe('desk');
    utimesSync(writeUdevEntry(box, 0, { ACP_NAME: 'desk' }), 1, 1);
    renameSync(box.write('dev/snd/new', ''), box.path('dev/snd/controlC0'));
    expect(found()).toBeUndefined();
  });
});
