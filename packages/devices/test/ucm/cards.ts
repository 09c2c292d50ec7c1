// Cards that Debian's UCM files know.
import type { CardModel } from '../mock-card/index.js';
import {
  capture,
  choice,
  fader,
  faders,
  jack,
  onPlatform,
  playback,
  span,
  steps,
  toggle,
  volume,
  withValues,
} from '../mock-card/cards/parts.js';
import { usbCard } from '../mock-card/cards/usb.js';

const ES8316_OUTPUT = ['DAC Playback Volume', 'Headphone Mixer Volume'];

/** An ARM laptop. Its verb disables nothing, and only a sequence moves the speaker's switch. */
export const ARM_LAPTOP: CardModel = withValues(
  {
    identity: {
      id: 'rockchipes8316c',
      driver: 'simple-card',
      name: 'rockchip,es8316-codec',
      longName: 'rockchip,es8316-codec',
      mixerName: '',
      components: '',
    },
    parents: onPlatform('es8316-sound', 'asoc-simple-card'),
    pcms: [playback(0, 'ES8316 HiFi'), capture(0, 'ES8316 HiFi')],
    controls: [
      jack('Headphones'),
      volume('Headphone Mixer Volume', 2, steps(8, -12, 1.5)),
      choice('Playback Polarity', ['Normal', 'R Invert', 'L Invert', 'L + R Invert']),
      volume('DAC Playback Volume', 2, steps(192, -96, 0.5, true)),
      volume('ADC Capture Volume', 1, steps(192, -96, 0.5, true)),
      volume('ADC PGA Gain Volume', 1, steps(8, 0, 3), { values: [0] }),
      choice('Differential Mux', ['lin1-rin1', 'lin2-rin2'], 1),
      toggle('Speaker Switch'),
    ],
    sockets: {
      speaker: { pcm: 0, through: [...ES8316_OUTPUT, 'Speaker Switch'] },
      headphones: { pcm: 0, through: ES8316_OUTPUT, jack: 'Headphones Jack' },
      mic: { pcm: 0, captures: true, through: ['ADC Capture Volume', 'ADC PGA Gain Volume'] },
    },
  },
  { 'Speaker Switch': false },
);

/** A docking station, whose devices all work at once. */
export const DOCK: CardModel = {
  ...usbCard({ id: 'Dock', ids: '0bda:4014', maker: 'Generic', product: 'USB Audio', port: 3 }),
  pcms: [playback(0, 'USB Audio'), capture(0, 'USB Audio'), playback(1, 'USB Audio #1')],
  controls: [
    ...fader('Headphone Playback', 2, span(87, -65.25, 0), 1),
    ...fader('Line Playback', 2, span(87, -65.25, 0), 1),
    ...fader('Mic Capture', 2, span(39, -17.25, 12), 1),
    ...['Headphone', 'Line Out', 'Headset Mic'].map(jack),
  ],
  sockets: {
    headphones: { pcm: 0, through: faders('Headphone Playback'), jack: 'Headphone Jack' },
    line: { pcm: 1, through: faders('Line Playback'), jack: 'Line Out Jack' },
    mic: { pcm: 0, captures: true, through: faders('Mic Capture'), jack: 'Headset Mic Jack' },
  },
};

/** A studio interface. Its files split each PCM in two, and remap the controls to match. */
export const INTERFACE: CardModel = {
  ...usbCard({ id: 'U192k', ids: '1397:0508', maker: 'BEHRINGER', product: 'UMC204HD 192k', port: 4 }),
  pcms: [
    playback(0, 'USB Audio', { formats: ['S32_LE'], channels: [4] }),
    capture(0, 'USB Audio', { formats: ['S32_LE'] }),
  ],
  controls: [...fader('PCM Playback', 4, span(127, -127, 0)), ...fader('Mic Capture', 2, span(127, -127, 0))],
  sockets: {
    lineA: { pcm: 0, channels: [0, 1], through: faders('PCM Playback') },
    lineB: { pcm: 0, channels: [2, 3], through: faders('PCM Playback') },
  },
};
