// QEMU's cards, as the kernel's drivers show them.
import type { CardModel } from '../model.js';
import { capture, channelMaps, fader, faders, jack, onPci, playback, span, steps } from './parts.js';
import { usbCard } from './usb.js';

function qemuHda(codecId: string, output: string, input: string): CardModel {
  const shape = { rates: [16_000, 44_100, 48_000, 96_000], channelMaps: channelMaps('fixed', 'FL FR') };
  return {
    identity: {
      id: 'Intel',
      driver: 'HDA-Intel',
      name: 'HDA Intel',
      longName: 'HDA Intel at 0xfebec000 irq 29',
      mixerName: 'QEMU Generic',
      components: `HDA:${codecId},${codecId},00100101`,
    },
    parents: onPci('00:04.0', '8086:2668', 'snd_hda_intel'),
    pcms: [playback(0, 'Generic Analog', shape), capture(0, 'Generic Analog', shape)],
    controls: [
      ...['Master Playback', 'Capture'].flatMap((name) => fader(name, 2, steps(74, -74, 1))),
      ...[input, output].map((name) => jack(`${name} Phantom`)),
    ],
    sockets: {
      output: { pcm: 0, through: faders('Master Playback') },
      input: { pcm: 0, captures: true, through: faders('Capture') },
    },
  };
}

export const QEMU_DUPLEX: CardModel = qemuHda('1af40022', 'Line Out', 'Line');
export const QEMU_MICRO: CardModel = qemuHda('1af40032', 'Speaker', 'Mic');

const MAPS = channelMaps('fixed', 'FL FR', 'FL FR FC LFE RL RR', 'FL FR FC LFE RL RR SL SR');

/** With `multi=on`. */
export const QEMU_USB: CardModel = {
  ...usbCard({
    id: 'Audio',
    ids: '46f4:0002',
    maker: 'QEMU',
    product: 'QEMU USB Audio',
    serial: '1',
    port: 1,
  }),
  pcms: [playback(0, 'USB Audio', { rates: [48_000], channels: [2, 6, 8], channelMaps: MAPS })],
  controls: fader('Audio Output Volume Control Playback', 8, span(256, -127.99, 8), 1),
};

export const MIDI_ONLY: CardModel = {
  identity: {
    id: 'VirMIDI',
    driver: 'VirMIDI',
    name: 'VirMIDI',
    longName: 'Virtual MIDI Card 1',
    mixerName: '',
    components: '',
  },
  parents: [],
  pcms: [],
  controls: [],
};
