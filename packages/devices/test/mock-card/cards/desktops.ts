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
import { hdmi, loopback, output, spdifPcm } from './hda-parts.js';
import {
  capture,
  choice,
  fader,
  faders,
  jack,
  onPci,
  playback,
  SOFTVOL,
  steps,
  toggle,
  volume,
} from './parts.js';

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

/** 7.1 at the back, headphones with a switch but no volume of their own, and a second converter for input. */
export const DESKTOP_7_1: CardModel = {
  ...intelHda('Realtek ALC1220', '10ec1220'),
  pcms: [...analogPcms('ALC1220', 8), capture(2, 'ALC1220 Alt Analog')],
  controls: [
    ...['Front', 'Surround', 'Side'].flatMap((name) => fader(`${name} Playback`, 2, OUTPUT)),
    ...['Center', 'LFE', 'Master'].flatMap((name) => fader(`${name} Playback`, 1, OUTPUT)),
    toggle('Headphone Playback Switch', 2),
    AUTO_MUTE,
    ...[0, 1].flatMap((index) =>
      [choice('Input Source', INPUTS), ...fader('Capture', 2, steps(46, -16, 1))].map((each) => ({
        ...each,
        index,
      })),
    ),
    ...INPUTS.map(boost),
    ...[...INPUTS, 'Front Headphone'].map(jack),
    ...['Front', 'Surround', 'CLFE', 'Side'].map((name) => jack(`Line Out ${name}`)),
    SOFTVOL,
  ],
  sockets: {
    lineOut: output(faders('Front Playback'), {
      jack: 'Line Out Front Jack',
      ...autoMutedBy('Front Headphone Jack'),
    }),
    side: output(faders('Side Playback'), { channels: [6, 7], jack: 'Line Out Side Jack' }),
    headphones: output(['Front Playback Volume', 'Headphone Playback Switch'], {
      jack: 'Front Headphone Jack',
    }),
    frontMic: chosenInput('Input Source', 'Front Mic', 'Front Mic'),
    rearMic: chosenInput('Input Source', 'Rear Mic', 'Rear Mic'),
    lineIn: chosenInput('Input Source', 'Line', 'Line'),
  },
};

/** The screens of a Chromebook with Bay Trail graphics, from alsa-tests, chtmax98090/GOOGLE-Quawks.txt. */
export const GPU: CardModel = { ...intelHda('Intel Valleyview2 HDMI', '80862882'), ...hdmi(3, 7) };

const AC97_SOURCES = ['Mic', 'CD', 'Video', 'Aux', 'Line', 'Mix', 'Mix Mono', 'Phone'];
const AC97_MASTER = steps(31, -46.5, 1.5);
const AC97_INPUT = steps(31, -34.5, 1.5);
const AC97_WIDE_INPUT = steps(63, -34.5, 1.5);
const off = (name: string) => toggle(name, 1, { values: [0] });

/**
 * VirtualBox 5.0's, with the controls of the alsactl listing in "VirtualBox 5.0.24 no sound after xenial upgrade" (Ubuntu
 * Forums, 2016). It has no jacks, and its `PCM` is a real amplifier that goes up to +12 dB.
 */
export const AC97: CardModel = {
  identity: {
    id: 'I82801AAICH',
    driver: 'ICH',
    name: 'Intel 82801AA-ICH',
    longName: 'Intel 82801AA-ICH with STAC9700,83,84 at irq 21',
    mixerName: 'SigmaTel STAC9700,83,84',
    components: 'AC97a:83847600',
  },
  parents: onPci('00:05.0', '8086:2415', 'snd_intel8x0'),
  pcms: [playback(0, 'Intel 82801AA-ICH'), capture(0, 'Intel 82801AA-ICH')],
  controls: [
    ...fader('Master Playback', 2, AC97_MASTER, 1),
    ...fader('Master Mono Playback', 2, steps(63, -94.5, 1.5), 1),
    ...fader('PCM Playback', 2, AC97_INPUT, 1),
    volume('Beep Playback Volume', 1, steps(15, -45, 3)),
    off('Beep Playback Switch'),
    ...['Phone', 'Mic', 'Line', 'CD', 'Video', 'Aux'].flatMap((name) => [
      volume(`${name} Playback Volume`, 2, name === 'Line' ? AC97_INPUT : AC97_WIDE_INPUT),
      off(`${name} Playback Switch`),
    ]),
    off('Mic Boost (+20dB)'),
    choice('PCM Out Path & Mute', ['pre 3D', 'post 3D']),
    toggle('3D Control - Switch'),
    volume('3D Control Sigmatel - Depth', 1, { min: 0, max: 3 }),
    ...['DAC', 'ADC'].map((name) => off(`Sigmatel ${name} 6dB Attenuate`)),
    ...['Sigmatel 4-Speaker Stereo', 'Surround Phase Inversion'].map((name) =>
      off(`${name} Playback Switch`),
    ),
    choice('Mono Output Select', ['Mix', 'Mic']),
    choice('Mic Select', ['Mic1', 'Mic2']),
    { ...choice('Capture Source', AC97_SOURCES), values: [0, 0] },
    ...fader('Capture', 2, steps(15, 0, 1.5), 1),
    toggle('External Amplifier'),
  ],
  sockets: {
    lineOut: { pcm: 0, through: faders('Master Playback', 'PCM Playback') },
    mic: { pcm: 0, captures: true, through: faders('Capture'), when: { 'Capture Source': 'Mic' } },
    lineIn: { pcm: 0, captures: true, through: faders('Capture'), when: { 'Capture Source': 'Line' } },
  },
};
