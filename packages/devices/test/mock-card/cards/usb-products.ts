// USB devices that are sold, and the USB codecs of mainboards.
import type { CardModel, Socket } from '../model.js';
import { capture, channelMaps, control, fader, faders, jack, playback, span, toggle } from './parts.js';
import { usbCard } from './usb.js';

const STEREO = { channelMaps: channelMaps('fixed', 'FL FR') };
const MONO = { channels: [1], channelMaps: channelMaps('fixed', 'MONO') };
const KEEP_INTERFACE = control('Keep Interface', { interface: 'card' });

const pcmName = (device: number) => (device ? `USB Audio #${device}` : 'USB Audio');
const output = (device: number, more = {}) =>
  playback(device, pcmName(device), { id: 'USB Audio', ...STEREO, ...more });
const input = (device: number, more = {}) =>
  capture(device, pcmName(device), { id: 'USB Audio', ...STEREO, ...more });
const clock = (id: number) =>
  toggle(`Clock Source ${id} Validity`, 1, { interface: 'card', isWritable: false });

const MIC: Socket = { pcm: 0, captures: true, through: faders('Mic Capture') };

/** The Logitech C920 of alsa-tests, USB/TRX40-Gigabyte-Aorus.txt. Its gain never goes below +20 dB. */
export const WEBCAM: CardModel = {
  ...usbCard({ id: 'C920', ids: '046d:082d', maker: 'Logitech', product: 'HD Pro Webcam C920', port: 5 }),
  pcms: [input(0, { rates: [16_000, 24_000, 32_000] })],
  controls: [...fader('Mic Capture', 1, span(15, 20, 50)), KEEP_INTERFACE],
  sockets: { mic: MIC },
};

/** The Realtek camera of alsa-tests, HDA/Lenovo-P50.txt. Its microphone has two switches that no path knows. */
export const REALTEK_WEBCAM: CardModel = {
  ...usbCard({ id: 'device', ids: '0bda:58fe', maker: 'Generic', product: 'USB Video device', port: 8 }),
  pcms: [input(0)],
  controls: [
    ...fader('Mic Capture', 1, span(24, -12, 12)),
    ...['Auto Gain Control', 'Loudness'].map((name) => toggle(name)),
    KEEP_INTERFACE,
  ],
  sockets: { mic: MIC },
};

/** The C-Media adapter of alsa-tests, sof-ehl-rt5660/sof-ehl-rt5660.txt. `Mic` also has a way to the output. */
export const USB_DONGLE: CardModel = {
  ...usbCard({
    id: 'Device',
    ids: '0d8c:0014',
    maker: 'C-Media Electronics Inc.',
    product: 'USB Audio Device',
    port: 6,
  }),
  pcms: [output(0), input(0, MONO)],
  controls: [
    ...fader('Speaker Playback', 2, span(37, -37, 0, true), 1),
    ...fader('Mic Playback', 1, span(31, -23, 8, true)),
    ...fader('Mic Capture', 1, span(35, -12, 23)),
    toggle('Auto Gain Control'),
  ],
  sockets: { headphones: { pcm: 0, through: faders('Speaker Playback') }, mic: MIC },
};

/** The Logitech headset of alsa-tests, HDA/Lenovo-P50.txt. It has sidetone. */
export const LOGITECH_HEADSET: CardModel = {
  ...usbCard({
    id: 'Headset',
    ids: '046d:0a44',
    maker: 'Logitech',
    product: 'Logitech USB Headset',
    port: 9,
  }),
  pcms: [output(0), input(0, MONO)],
  controls: [
    ...fader('Mic Playback', 1, span(15, -15, 0)),
    ...fader('Headphone Playback', 2, span(41, -41, 0), 1),
    ...fader('Mic Capture', 1, span(13, 16, 29)),
    KEEP_INTERFACE,
  ],
  sockets: { headphones: { pcm: 0, through: faders('Headphone Playback') }, mic: MIC },
};

const DOCK = usbCard({ id: 'Dock', ids: '0bda:402e', maker: 'Generic', product: 'WD19 Dock', port: 10 });

/** The Dell WD19 of alsa-tests, USB/Dell-WD19-Dock.txt. The kernel gives it the long name of the WD15, for UCM. */
export const USB_DOCK: CardModel = {
  ...DOCK,
  identity: { ...DOCK.identity, longName: 'Dell-WD15-Dock' },
  pcms: [output(0), input(0), output(1)],
  controls: [
    ...fader('Mic Capture', 2, span(127, -33.5, 30), 1),
    ...['Loudness', 'Extension Unit Switch'].map((name) => toggle(name)),
    ...['Headphone', 'Line'].flatMap((name) => fader(`${name} Playback`, 2, span(127, -63.5, 0), 1)),
    KEEP_INTERFACE,
  ],
  sockets: {
    headphones: { pcm: 0, through: faders('Headphone Playback') },
    lineOut: { pcm: 1, through: faders('Line Playback') },
    mic: MIC,
  },
};

const OLDER_DOCK = usbCard({
  id: 'Dock',
  ids: '0bda:4014',
  maker: 'Generic',
  product: 'WD15 Dock',
  port: 13,
});

/** The Dell WD15 of alsa-tests, USB/Dell-WD15-Dock.txt. Its outputs have no control. */
export const USB_DOCK_WITHOUT_VOLUME: CardModel = {
  ...OLDER_DOCK,
  identity: { ...OLDER_DOCK.identity, longName: 'Dell-WD15-Dock' },
  pcms: USB_DOCK.pcms,
  controls: [...fader('Mic Capture', 2, span(127, -33.5, 30), 1), toggle('Loudness'), KEEP_INTERFACE],
  sockets: { headphones: { pcm: 0, through: [] }, lineOut: { pcm: 1, through: [] }, mic: MIC },
};

const ALC4080_MAPS = channelMaps(
  'fixed',
  'FL FR',
  'FL FR RL RR',
  'FL FR FC LFE RL RR',
  'FL FR FC LFE RL RR SL SR',
);
const ALC4080_OUTPUT = span(87, -65.25, 0);

/** The Realtek ALC4080 on the MSI X570S board of alsa-tests, USB/ALC4080.txt. Each socket has its own PCM. */
export const USB_MAINBOARD: CardModel = {
  ...usbCard({ id: 'Audio', ids: '0db0:419c', maker: 'Generic', product: 'USB Audio', port: 11 }),
  pcms: [
    output(0, { channels: [2, 4, 6, 8], channelMaps: ALC4080_MAPS }),
    input(0),
    output(1),
    input(1),
    output(2),
    input(2),
    output(3),
  ],
  controls: [
    ...['Analog In', 'Line', 'Mic'].flatMap((name) => [
      jack(`${name} - Input`),
      ...fader(`${name} Capture`, 2, span(39, -17.25, 12), 1),
    ]),
    ...fader('Speaker Playback', 8, ALC4080_OUTPUT, 1),
    ...fader('Front Headphone Playback', 2, ALC4080_OUTPUT, 1),
    ...['Speaker - Output', 'Headphone - Output'].map(jack),
    toggle('IEC958 Playback Switch'),
    ...[1, 3, 4, 5, 6, 8].map(clock),
  ],
  sockets: {
    speaker: { pcm: 0, through: faders('Speaker Playback'), jack: 'Speaker - Output Jack' },
    headphones: { pcm: 1, through: faders('Front Headphone Playback'), jack: 'Headphone - Output Jack' },
    spdif: { pcm: 3, through: ['IEC958 Playback Switch'] },
    lineIn: { pcm: 1, captures: true, through: faders('Line Capture'), jack: 'Line - Input Jack' },
    mic: { ...MIC, pcm: 2, jack: 'Mic - Input Jack' },
  },
};

const REAR = usbCard({
  id: 'Rear',
  ids: '17aa:1046',
  maker: 'Generic',
  product: 'ThinkStation P620 Rear',
  port: 12,
});

/** The rear sockets of alsa-tests, USB/Lenovo-ThinkStation-P620.txt. Its steps are 0.375 dB, and its line input has no volume. */
export const USB_WORKSTATION: CardModel = {
  ...REAR,
  identity: { ...REAR.identity, longName: 'Lenovo-ThinkStation-P620-Rear' },
  pcms: [output(0), input(0), input(1)],
  controls: [
    ...['Line - Input', 'Mic - Input', 'Speaker - Output'].map(jack),
    toggle('Line Capture Switch'),
    ...fader('Mic Capture', 2, span(47, -17.62, 0), 1),
    ...fader('PCM Playback', 2, span(175, -65.62, 0), 1),
    ...[1, 2, 4].map(clock),
    KEEP_INTERFACE,
  ],
  sockets: {
    speaker: { pcm: 0, through: faders('PCM Playback'), jack: 'Speaker - Output Jack' },
    lineIn: { pcm: 0, captures: true, through: ['Line Capture Switch'], jack: 'Line - Input Jack' },
    mic: { ...MIC, pcm: 1, jack: 'Mic - Input Jack' },
  },
};
