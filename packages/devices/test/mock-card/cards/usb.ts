import type { ParentFacts } from '../../../src/alsa/report/facts.js';
import type { CardModel } from '../model.js';
import { capture, channelMaps, fader, faders, onPci, playback, span, withValues } from './parts.js';

interface UsbDevice {
  /** The card's. */
  readonly id: string;
  /** Such as `046d:0a44`. */
  readonly ids: string;
  readonly maker: string;
  readonly product: string;
  readonly serial?: string;
  /** Of the root hub. */
  readonly port: number;
}

export function usbCard(device: UsbDevice): Pick<CardModel, 'identity' | 'parents'> {
  const { id, ids, maker, product, serial, port } = device;
  const [idVendor = '', idProduct = ''] = ids.split(':');
  const hub = 'devices/pci0000:00/0000:00:14.0/usb1';
  const names = { idVendor, idProduct, manufacturer: maker, product, ...(serial && { serial }) };
  const parents: ParentFacts[] = [
    {
      path: `${hub}/1-${port}/1-${port}:1.0`,
      subsystem: 'usb',
      driver: 'snd-usb-audio',
      attributes: { bInterfaceNumber: '00', bInterfaceClass: '01' },
    },
    { path: `${hub}/1-${port}`, subsystem: 'usb', driver: 'usb', attributes: names },
    { path: hub, subsystem: 'usb', driver: 'usb', attributes: { idVendor: '1d6b', idProduct: '0002' } },
    ...onPci('00:14.0', '8086:a36d', 'xhci_hcd'),
  ];
  const longName = `${maker} ${product} at usb-0000:00:14.0-${port}, full speed`;
  return {
    identity: {
      id,
      driver: 'USB-Audio',
      name: product,
      longName,
      mixerName: 'USB Mixer',
      components: `USB${ids}`,
    },
    parents,
  };
}

/** Its controls are `Headset Playback` and `Headset Capture`, and were left muted. A twin needs another id and port. */
export function usbHeadset(more: Partial<UsbDevice> = {}): CardModel {
  const model: CardModel = {
    ...usbCard({ id: 'Headset', ids: '0b0e:0300', maker: 'Acme', product: 'USB Headset', port: 2, ...more }),
    pcms: [
      playback(0, 'USB Audio', { channelMaps: channelMaps('fixed', 'FL FR') }),
      capture(0, 'USB Audio', {
        channels: [1],
        rates: [16_000, 48_000],
        channelMaps: channelMaps('fixed', 'MONO'),
      }),
    ],
    controls: [
      ...fader('Headset Playback', 2, span(45, -45, 0), 1),
      ...fader('Headset Capture', 1, span(24, -18, 6)),
    ],
    sockets: {
      headphones: { pcm: 0, through: faders('Headset Playback') },
      mic: { pcm: 0, captures: true, through: faders('Headset Capture') },
    },
  };
  return withValues(model, { 'Headset Playback Switch': false, 'Headset Capture Switch': false });
}

export const USB_HEADSET: CardModel = usbHeadset();

const STEREO = channelMaps('fixed', 'FL FR');

/** Output alone, in 24 bits. */
export const USB_DAC: CardModel = {
  ...usbCard({
    id: 'DAC',
    ids: '262a:9302',
    maker: 'Acme',
    product: 'USB DAC',
    serial: 'SN4471902',
    port: 3,
  }),
  pcms: [
    playback(0, 'USB Audio', { formats: ['S24_3LE'], rates: [44_100, 48_000, 96_000], channelMaps: STEREO }),
  ],
  controls: fader('PCM Playback', 2, span(127, -63.5, 0), 1),
  sockets: { lineOut: { pcm: 0, through: faders('PCM Playback') } },
};

/** Its volume has steps, and does not say how loud they are. */
export const USB_SPEAKER_WITHOUT_DB: CardModel = {
  ...usbCard({ id: 'Speaker', ids: '1908:2070', maker: 'Acme', product: 'USB Speaker', port: 4 }),
  pcms: [playback(0, 'USB Audio', { rates: [48_000], channelMaps: STEREO })],
  controls: fader('PCM Playback', 2, { min: 0, max: 30 }, 1),
  sockets: { speaker: { pcm: 0, through: faders('PCM Playback') } },
};

const STUDIO = { formats: ['S32_LE'], rates: [44_100, 48_000, 96_000, 192_000] };
const STUDIO_GAIN = span(127, -127, 0);

/** Ten channels in and four out, and never two. Its outputs' controls have the product's name. */
export const USB_INTERFACE: CardModel = {
  ...usbCard({ id: 'Studio', ids: '1397:0599', maker: 'Acme', product: 'Studio 192k', port: 7 }),
  pcms: [
    playback(0, 'USB Audio', { ...STUDIO, channels: [4], channelMaps: channelMaps('fixed', 'FL FR FC LFE') }),
    capture(0, 'USB Audio', { ...STUDIO, channels: [10] }),
  ],
  controls: [
    ...fader('Studio 192k Output Playback', 4, STUDIO_GAIN),
    ...fader('Studio 192k Output Playback', 1, STUDIO_GAIN).map((each) => ({ ...each, index: 1 })),
    ...fader('Mic Capture', 10, STUDIO_GAIN),
    ...fader('Mic Capture', 1, STUDIO_GAIN).map((each) => ({ ...each, index: 1 })),
  ],
  sockets: {
    lineOut: { pcm: 0, through: faders('Studio 192k Output Playback') },
    mic: { pcm: 0, captures: true, through: faders('Mic Capture') },
  },
};
