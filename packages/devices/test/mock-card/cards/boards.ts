// Small computers.
import type { CardModel } from '../model.js';
import { channelMaps, eld, iec958, jack, onPlatform, playback } from './parts.js';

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
