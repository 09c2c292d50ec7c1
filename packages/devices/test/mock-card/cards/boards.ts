// Small computers.
import type { CardModel } from '../model.js';
import {
  channelMaps,
  eld,
  fader,
  faders,
  iec958,
  jack,
  onPci,
  onPlatform,
  playback,
  steps,
} from './parts.js';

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

/** A Raspberry Pi's headphones, with the volume that github.com/raspberrypi/linux/issues/2982 lists: in hundredths of a dB. */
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

const ATOM_SCREENS = [0, 1, 2];

/** The HDMI of an Asus E200HA, from alsa-tests, bytcht-cx2072x/Asus-E200HA.txt. Its PCMs count from 0, and have no switch. */
export const ATOM_HDMI: CardModel = {
  identity: {
    id: 'Audio',
    driver: 'HdmiLpeAudio',
    name: 'Intel HDMI/DP LPE Audio',
    longName: 'Intel HDMI/DP LPE Audio',
    mixerName: '',
    components: '',
  },
  parents: onPlatform('hdmi-lpe-audio', 'hdmi-lpe-audio', onPci('00:02.0', '8086:22b0', 'i915')),
  pcms: ATOM_SCREENS.map((device) =>
    playback(device, 'Intel HDMI/DP LPE Audi', { id: 'HdmiLpeAudio', channels: [2, 4, 6, 8] }),
  ),
  controls: ATOM_SCREENS.flatMap((device) => [
    iec958('Playback Mask', [0xff, 0xff, 0xff, 0xff], { interface: 'pcm', device, isWritable: false }),
    iec958('Playback Default', [0x04], { interface: 'pcm', device }),
    eld(device),
    jack(`HDMI/DP,pcm=${device}`),
  ]),
  sockets: {
    hdmi: { pcm: 0, through: [], jack: 'HDMI/DP,pcm=0 Jack', eld: 'ELD' },
    hdmi2: { pcm: 1, through: [], jack: 'HDMI/DP,pcm=1 Jack', eld: 'ELD@1' },
    hdmi3: { pcm: 2, through: [], jack: 'HDMI/DP,pcm=2 Jack', eld: 'ELD@2' },
  },
};
