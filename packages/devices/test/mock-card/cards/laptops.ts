import type { CardModel } from '../model.js';
import {
  analogPcms,
  AUTO_MUTE,
  autoMutedBy,
  boost,
  chosenInput,
  hdmi,
  input,
  intelHda,
} from './hda-parts.js';
import { MIC_LED, output, REALTEK_CAPTURE, REALTEK_OUTPUT } from './hda-parts.js';
import { capture, choice, fader, faders, jack, onPci, onPlatform, playback, SOFTVOL } from './parts.js';
import { steps, toggle, volume } from './parts.js';

const SCREENS = hdmi(3, 7, 8);

/** Bass speakers, a socket for a headset, one volume for headphones and a dock's line out, and HDMI. */
export const BIG_LAPTOP: CardModel = {
  ...intelHda('Realtek ALC3266', '10ec0298'),
  pcms: [...analogPcms('ALC3266', 4), ...SCREENS.pcms],
  controls: [
    volume('Headphone+LO Playback Volume', 2, REALTEK_OUTPUT),
    toggle('Line Out Playback Switch', 2),
    toggle('Headphone Playback Switch', 2),
    ...fader('Speaker Playback', 2, REALTEK_OUTPUT),
    ...fader('Bass Speaker Playback', 2, REALTEK_OUTPUT),
    AUTO_MUTE,
    choice('Capture Source', ['Internal Mic', 'Headset Mic', 'Headphone Mic']),
    ...fader('Capture', 2, REALTEK_CAPTURE),
    ...['Internal Mic', 'Headset Mic', 'Headphone Mic'].map(boost),
    ...fader('Master Playback', 1, REALTEK_OUTPUT),
    ...['Internal Mic Phantom', 'Headset Mic', 'Line Out', 'Headphone', 'Speaker Phantom'].map(jack),
    ...SCREENS.controls,
    SOFTVOL,
  ],
  sockets: {
    speaker: output(faders('Speaker Playback'), autoMutedBy('Headphone Jack')),
    bass: output(faders('Bass Speaker Playback'), { channels: [2, 3], ...autoMutedBy('Headphone Jack') }),
    headphones: output(['Headphone+LO Playback Volume', 'Headphone Playback Switch'], {
      jack: 'Headphone Jack',
    }),
    lineOut: output(['Headphone+LO Playback Volume', 'Line Out Playback Switch'], { jack: 'Line Out Jack' }),
    internalMic: chosenInput('Capture Source', 'Internal Mic'),
    headsetMic: chosenInput('Capture Source', 'Headset Mic', 'Headset Mic'),
    headphoneMic: chosenInput('Capture Source', 'Headphone Mic'),
    ...SCREENS.sockets,
  },
};

/** A codec without an output amplifier. Its only volume is the one that alsa-lib's softvol has added. */
export const SOFTVOL_ONLY: CardModel = {
  ...intelHda('Cirrus Logic CS8409', '10138409'),
  pcms: analogPcms('CS8409'),
  controls: [jack('Speaker Phantom'), jack('Internal Mic Phantom'), SOFTVOL],
  sockets: { speaker: { pcm: 0, through: [] }, internalMic: { pcm: 0, captures: true, through: [] } },
};

const SOF_SCREENS = hdmi(3, 4, 5);
const DSP = { name: '', formats: ['S16_LE', 'S24_LE', 'S32_LE'], rates: [48_000] };
const DSP_GAIN = steps(32, -64, 2, true);

/** An HDA codec behind Intel's DSP, which has the built-in microphones. Its PCMs have ids, but no names. */
export const SOF_LAPTOP: CardModel = {
  identity: {
    id: 'sofhdadsp',
    driver: 'sof-hda-dsp',
    name: 'sof-hda-dsp',
    longName: 'Acme-Book14-1.0',
    mixerName: 'Realtek ALC257',
    components: 'HDA:80862812,80860101,00100000 HDA:10ec0257,17aa22c9,00100001 cfg-dmics:2',
  },
  parents: onPlatform(
    'skl_hda_dsp_generic',
    'skl_hda_dsp_generic',
    onPci('00:1f.3', '8086:a0c8', 'sof-audio-pci-intel-tgl'),
  ),
  pcms: [
    playback(0, 'HDA Analog (*)', DSP),
    capture(0, 'HDA Analog (*)', DSP),
    ...[3, 4, 5].map((device) =>
      playback(device, `HDMI${device - 2} (*)`, { ...DSP, channels: [2, 4, 6, 8] }),
    ),
    capture(6, 'DMIC (*)', { ...DSP, formats: ['S32_LE'] }),
    capture(7, 'DMIC16kHz (*)', { ...DSP, formats: ['S32_LE'], rates: [16_000] }),
  ],
  controls: [
    ...fader('Headphone Playback', 2, REALTEK_OUTPUT),
    ...fader('Speaker Playback', 2, REALTEK_OUTPUT),
    AUTO_MUTE,
    ...fader('Capture', 2, REALTEK_CAPTURE),
    boost('Mic'),
    ...fader('Master Playback', 1, REALTEK_OUTPUT),
    ...['Mic', 'Headphone', 'Speaker Phantom'].map(jack),
    ...SOF_SCREENS.controls,
    volume('PGA1.0 1 Master Playback Volume', 2, DSP_GAIN),
    volume('PGA2.0 2 Master Capture Volume', 2, steps(80, -50, 1, true), { values: [50, 50] }),
    ...[7, 8, 9].map((number) => volume(`PGA${number}.0 ${number} Master Playback Volume`, 2, DSP_GAIN)),
    ...fader('Dmic0 Capture', 2, steps(70, -50, 1, true)),
    volume('Dmic1 2nd Capture Volume', 2, steps(70, -50, 1, true)),
  ],
  sockets: {
    speaker: output(
      ['PGA1.0 1 Master Playback Volume', ...faders('Speaker Playback')],
      autoMutedBy('Headphone Jack'),
    ),
    headphones: output(['PGA1.0 1 Master Playback Volume', ...faders('Headphone Playback')], {
      jack: 'Headphone Jack',
    }),
    mic: input('Mic', { jack: 'Mic Jack' }),
    internalMic: { pcm: 6, captures: true, through: faders('Dmic0 Capture') },
    ...SOF_SCREENS.sockets,
  },
};

/** The ThinkPad T14s Gen 1 (AMD) of alsa-tests, HDA/Lenovo-AMD-Renoir.txt. Its built-in microphone is another card. */
export const REALTEK_LAPTOP: CardModel = {
  identity: {
    id: 'Generic_1',
    driver: 'HDA-Intel',
    name: 'HD-Audio Generic',
    longName: 'HD-Audio Generic at 0xfd4c0000 irq 112',
    mixerName: 'Realtek ALC257',
    components: 'HDA:10ec0257,17aa5083,00100001',
  },
  parents: onPci('07:00.6', '1022:15e3', 'snd_hda_intel'),
  pcms: analogPcms('ALC257'),
  controls: [
    ...fader('Headphone Playback', 2, REALTEK_OUTPUT),
    ...fader('Speaker Playback', 2, REALTEK_OUTPUT),
    AUTO_MUTE,
    ...fader('Capture', 2, REALTEK_CAPTURE),
    boost('Mic'),
    MIC_LED,
    ...fader('Master Playback', 1, REALTEK_OUTPUT),
    ...['Mic', 'Headphone', 'Speaker Phantom'].map(jack),
    SOFTVOL,
  ],
  sockets: {
    speaker: output(faders('Speaker Playback'), autoMutedBy('Headphone Jack')),
    headphones: output(faders('Headphone Playback'), { jack: 'Headphone Jack' }),
    mic: input('Mic', { jack: 'Mic Jack' }),
  },
};

/** That other card, from the same listing. It has no control, and UCM makes it a port of the first. */
export const AMD_MICROPHONE: CardModel = {
  identity: {
    id: 'acp',
    driver: 'acp',
    name: 'acp',
    longName: 'LENOVO-GT4A5SIT20-ThinkPadT14sGen1',
    mixerName: '',
    components: '',
  },
  parents: onPlatform('acp_pdm_mach.0', 'acp_pdm_mach', onPci('07:00.5', '1022:15e2', 'snd_rn_pci_acp3x')),
  pcms: [capture(0, '', { id: 'DMIC capture dmic-hifi-0', formats: ['S32_LE'], rates: [48_000] })],
  controls: [],
  sockets: { internalMic: { pcm: 0, captures: true, through: [] } },
};

const ALC298_OUTPUT = steps(127, -63.5, 0.5);

/** The ThinkPad P50 of alsa-tests, HDA/Lenovo-P50.txt. Its own headphones and its dock's have a switch each. */
export const DOCK_LAPTOP: CardModel = {
  ...intelHda('Realtek ALC298', '10ec0298'),
  pcms: analogPcms('ALC298', 4),
  controls: [
    ...fader('Speaker Playback', 2, ALC298_OUTPUT),
    ...fader('Headphone Playback', 2, ALC298_OUTPUT),
    toggle('Headphone Playback Switch', 2, { index: 1 }),
    AUTO_MUTE,
    ...fader('Capture', 2, steps(127, -33.5, 0.5)),
    ...['Mic', 'Dock Mic', 'Internal Mic'].map(boost),
    MIC_LED,
    ...fader('Master Playback', 1, ALC298_OUTPUT),
    ...['Mic', 'Dock Mic', 'Internal Mic Phantom', 'Speaker Phantom', 'Dock Headphone', 'Headphone'].map(
      jack,
    ),
    SOFTVOL,
  ],
  sockets: {
    speaker: output(faders('Speaker Playback'), autoMutedBy('Headphone Jack')),
    dockHeadphones: output(faders('Headphone Playback'), { jack: 'Dock Headphone Jack' }),
    headphones: output(['Headphone Playback Volume', 'Headphone Playback Switch,1'], {
      jack: 'Headphone Jack',
    }),
    // The driver itself goes over to the microphone that is plugged in.
    internalMic: input('Internal Mic', { when: { 'Mic Jack': false, 'Dock Mic Jack': false } }),
    mic: input('Mic', { when: { 'Mic Jack': true }, jack: 'Mic Jack' }),
    dockMic: input('Dock Mic', { when: { 'Mic Jack': false, 'Dock Mic Jack': true }, jack: 'Dock Mic Jack' }),
  },
};

/** Its one socket takes headphones, a headset or a microphone, and cannot tell which it has. */
export const COMBO_JACK_LAPTOP: CardModel = {
  ...intelHda('Realtek ALC289', '10ec0289'),
  pcms: analogPcms('ALC289'),
  controls: [
    ...fader('Headphone Playback', 2, REALTEK_OUTPUT),
    ...fader('Speaker Playback', 2, REALTEK_OUTPUT),
    toggle('Bass Speaker Playback Switch', 2),
    AUTO_MUTE,
    choice('Capture Source', ['Internal Mic', 'Headset Mic', 'Headphone Mic']),
    ...fader('Capture', 2, REALTEK_CAPTURE),
    ...['Internal Mic', 'Headset Mic', 'Headphone Mic'].map(boost),
    ...fader('Master Playback', 1, REALTEK_OUTPUT),
    ...['Internal Mic Phantom', 'Headset Mic Phantom', 'Headphone Mic', 'Speaker Phantom'].map(jack),
    SOFTVOL,
  ],
  sockets: {
    speaker: output(faders('Speaker Playback'), autoMutedBy('Headphone Mic Jack')),
    bass: output(
      ['Speaker Playback Volume', 'Bass Speaker Playback Switch'],
      autoMutedBy('Headphone Mic Jack'),
    ),
    headphones: output(faders('Headphone Playback'), { jack: 'Headphone Mic Jack' }),
    internalMic: chosenInput('Capture Source', 'Internal Mic'),
    headsetMic: chosenInput('Capture Source', 'Headset Mic', 'Headphone Mic'),
    headphoneMic: chosenInput('Capture Source', 'Headphone Mic', 'Headphone Mic'),
  },
};
