import type { CardModel } from '../model.js';
import {
  analogPcms,
  AUTO_MUTE,
  autoMutedBy,
  boost,
  chosenInput,
  digitalControls,
  intelHda,
} from './hda-parts.js';
import { loopback, output, spdifPcm } from './hda-parts.js';
import { choice, fader, faders, jack, SOFTVOL, steps, toggle } from './parts.js';

const OUTPUT = steps(64, -64, 1);
const INPUTS = ['Front Mic', 'Rear Mic', 'Line'];

/** 5.1 at the back, headphones and a microphone at the front, and S/PDIF. It has `Front`, and no `Speaker`. */
export const DESKTOP: CardModel = {
  ...intelHda('Realtek ALC892', '10ec0892'),
  pcms: [...analogPcms('ALC892', 6), spdifPcm('ALC892')],
  controls: [
    ...fader('Front Playback', 2, OUTPUT),
    ...fader('Surround Playback', 2, OUTPUT),
    ...fader('Center Playback', 1, OUTPUT),
    ...fader('LFE Playback', 1, OUTPUT),
    ...fader('Headphone Playback', 2, OUTPUT),
    AUTO_MUTE,
    choice('Loopback Mixing', ['Disabled', 'Enabled']),
    ...INPUTS.flatMap(loopback),
    choice('Input Source', INPUTS),
    ...fader('Capture', 2, steps(46, -16, 1)),
    ...INPUTS.map(boost),
    ...digitalControls(0),
    toggle('IEC958 Default PCM Playback Switch'),
    ...fader('Master Playback', 1, OUTPUT),
    ...[
      ...INPUTS,
      'Line Out Front',
      'Line Out Surround',
      'Line Out CLFE',
      'Front Headphone',
      'SPDIF Phantom',
    ].map(jack),
    SOFTVOL,
  ],
  sockets: {
    lineOut: output(faders('Front Playback'), {
      jack: 'Line Out Front Jack',
      ...autoMutedBy('Front Headphone Jack'),
    }),
    surround: output(faders('Surround Playback'), { channels: [2, 3], jack: 'Line Out Surround Jack' }),
    center: output(faders('Center Playback'), { channels: [4], jack: 'Line Out CLFE Jack' }),
    lfe: output(faders('LFE Playback'), { channels: [5], jack: 'Line Out CLFE Jack' }),
    headphones: output(faders('Headphone Playback'), { jack: 'Front Headphone Jack' }),
    spdif: { pcm: 1, through: ['IEC958 Playback Switch'] },
    frontMic: chosenInput('Input Source', 'Front Mic', 'Front Mic'),
    rearMic: chosenInput('Input Source', 'Rear Mic', 'Rear Mic'),
    lineIn: chosenInput('Input Source', 'Line', 'Line'),
  },
};
