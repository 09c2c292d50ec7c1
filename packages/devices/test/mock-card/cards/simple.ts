import type { CardModel } from '../model.js';
import { capture, fader, faders, iec958, jack, playback, steps, toggle, volume } from './parts.js';

const OUTPUT = steps(64, -64, 1);
const ONE_RATE = { rates: [48_000] };
const output = (name: string) => [...faders('Master Playback', `${name} Playback`), 'PCM Playback Volume'];

/** Speakers, headphones, a microphone and HDMI, with whole dB, one format and no bus. It starts silent. */
export const SIMPLE_LAPTOP: CardModel = {
  identity: {
    id: 'PCH',
    driver: 'HDA-Intel',
    name: 'HDA Intel PCH',
    longName: 'HDA Intel PCH',
    mixerName: '',
    components: '',
  },
  parents: [],
  pcms: [playback(0, 'Analog', ONE_RATE), capture(0, 'Analog', ONE_RATE), playback(3, 'HDMI 0', ONE_RATE)],
  controls: [
    ...fader('Master Playback', 1, OUTPUT),
    ...fader('Speaker Playback', 2, OUTPUT),
    ...fader('Headphone Playback', 2, OUTPUT),
    volume('PCM Playback Volume', 2, steps(255, -51, 0.2)),
    ...fader('Capture', 2, steps(60, -30, 1)),
    jack('Headphone'),
    jack('HDMI/DP,pcm=3'),
    iec958('Playback Default', []),
    toggle('IEC958 Playback Switch'),
  ].map((control) => ({ ...control, values: control.values.map(() => 0) })),
  sockets: {
    speaker: { pcm: 0, through: output('Speaker') },
    headphones: { pcm: 0, through: output('Headphone'), jack: 'Headphone Jack' },
    hdmi: { pcm: 3, through: ['IEC958 Playback Switch'], jack: 'HDMI/DP,pcm=3 Jack' },
    mic: { pcm: 0, captures: true, through: faders('Capture') },
  },
};
