// Small computers.
import type { CardModel } from '../model.js';
import { channelMaps, eld, fader, faders, iec958, jack, onPlatform, playback, steps } from './parts.js';

/** A Raspberry Pi's HDMI. It takes IEC 958 subframes only, and has no volume. */
export const VC4_HDMI: CardModel = {
  identity: {
    id: 'vc4hdmi0',
    driver: 'vc4-hdmi',
    name: 'vc4-hdmi-0',
    longName: 'vc4-hdmi-0',
    mixerName: '',
    components: '',
  },
  parents: onPlatform('fef00700.hdmi', 'vc4_hdmi'),
  pcms: [
    playback(0, 'MAI PCM i2s-hifi-0', {
      formats: ['IEC958_SUBFRAME_LE'],
      rates: [32_000, 44_100, 48_000],
      channelMaps: channelMaps('fixed', 'FL FR'),
    }),
  ],
  controls: [
    jack('HDMI'),
    iec958('Playback Mask', Array<number>(24).fill(0xff), { interface: 'pcm', isWritable: false }),
    iec958('Playback Default', [0x04, 0, 0, 0x01], { interface: 'pcm' }),
    eld(0),
  ],
  sockets: { hdmi: { pcm: 0, through: [], jack: 'HDMI Jack', eld: 'ELD' } },
};

/** A Raspberry Pi's headphone socket. Its steps are hundredths of a dB, from below zero up to +4 dB. */
export const BCM2835: CardModel = {
  identity: {
    id: 'Headphones',
    driver: 'bcm2835_headpho',
    name: 'bcm2835 Headphones',
    longName: 'bcm2835 Headphones',
    mixerName: 'Broadcom Mixer',
    components: '',
  },
  parents: onPlatform('bcm2835_audio', 'bcm2835_audio'),
  pcms: [playback(0, 'bcm2835 Headphones', { formats: ['U8', 'S16_LE'], channels: [1, 2], subdevices: 8 })],
  controls: fader('PCM Playback', 1, { ...steps(400, -102.39, 0.01, true), min: -10_239 }),
  sockets: { headphones: { pcm: 0, through: faders('PCM Playback') } },
};
