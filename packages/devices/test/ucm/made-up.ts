// A card that does not exist, with UCM files of our own.
import type { Sandbox } from '@pipeloom/testkit';
import type { CardModel } from '../mock-card/index.js';
import {
  capture,
  fader,
  faders,
  jack,
  onPlatform,
  playback,
  steps,
  toggle,
} from '../mock-card/cards/parts.js';

const off = (name: string) => toggle(`${name} Switch`, 1, { values: [0] });

export const TABLET: CardModel = {
  identity: {
    id: 'Tablet',
    driver: 'tablet',
    name: 'Tablet',
    longName: 'Tablet',
    mixerName: '',
    components: '',
  },
  parents: onPlatform('sound', 'tablet'),
  pcms: [
    playback(0, 'Main'),
    capture(0, 'Main', { channels: [1, 2, 3] }),
    playback(1, 'Voice', { channels: [1], rates: [16_000, 48_000] }),
    playback(2, 'Tones'),
  ],
  controls: [
    ...fader('Speaker Playback', 2, steps(60, -60, 1)),
    ...fader('Headphone Playback', 2, steps(60, -60, 1)),
    ...fader('Capture', 2, steps(60, -60, 1)),
    ...['Speaker Amp', 'Headphone Amp', 'Earpiece Amp', 'Mic Bias', 'Headset Bias'].map(off),
    ...['Music Route', 'Call Route', 'Tone Route'].map(off),
    ...['Headphone', 'Headset Mic'].map(jack),
  ],
  sockets: {
    speaker: { pcm: 0, through: [...faders('Speaker Playback'), 'Speaker Amp Switch'] },
    headphones: {
      pcm: 0,
      through: [...faders('Headphone Playback'), 'Headphone Amp Switch'],
      jack: 'Headphone Jack',
    },
  },
};

export const cset = (name: string, value: string): string => `cset "name='${name}' ${value}"`;

/** Sequences that turn a switch on and off, each followed by more. */
export function flips(name: string, enable: string = '', disable: string = ''): string {
  return `EnableSequence [ ${cset(`${name} Switch`, 'on')} ${enable} ]
          DisableSequence [ ${disable} ${cset(`${name} Switch`, 'off')} ]`;
}

/** Like a phone's, its sequences set volumes to the top. */
export const MUSIC: string = `
  SectionVerb { ${flips('Music Route')} }
  SectionDevice.Speaker {
    Comment "Loudspeaker"
    ${flips('Speaker Amp', cset('Speaker Playback Volume', '100%') + ' ' + cset('Speaker Playback Switch', 'on'))}
    Value { PlaybackPCM "hw:\${CardId},0" PlaybackVolume "Speaker Playback Volume" }
  }
  SectionDevice.Headphones {
    Comment "Headphones"
    ${flips('Headphone Amp', cset('Headphone Playback Volume', '100%'))}
    Value { PlaybackPCM "hw:\${CardId},0" PlaybackPriority 200 PlaybackMixerElem Headphone JackControl "Headphone Jack" }
  }
  SectionDevice.Mic {
    Comment "Microphones"
    ConflictingDevice [ Headset ]
    ${flips('Mic Bias')}
    Value { CapturePCM "hw:\${CardId},0" CaptureChannels 3 }
  }
  SectionDevice.Headset {
    Comment "Headset Microphone"
    ${flips('Headset Bias')}
    Value {
      CapturePCM "hw:\${CardId},0" CaptureChannels 1 CaptureMixerElem Capture
      JackControl "Headset Mic Jack" JackHWMute "'Mic'"
    }
  }
  SectionModifier."Play Tone" {
    Comment "Tones"
    SupportedDevice [ Speaker ]
    ${flips('Tone Route')}
    Value { PlaybackPCM "hw:\${CardId},2" }
  }
  SectionModifier."Play Music" { Comment "Music" SupportedDevice [ Headphones ] }`;

export const CALL: string = `
  SectionVerb { ${flips('Call Route')} }
  SectionDevice.Earpiece {
    Comment "Earpiece"
    ${flips('Earpiece Amp')}
    Value { PlaybackPCM "voice" PlaybackChannels 1 PlaybackRate 16000 }
  }`;

/** The names `hw` and `voice` then exist only behind the manager's prefix. */
const LIBRARY = `LibraryConfig.own.Config {
  ctl.hw { @args [ CARD ] @args.CARD.type string  type hw  card $CARD }
  pcm.hw { @args [ CARD DEV ] @args.CARD.type string  @args.DEV.type integer  type hw  card $CARD  device $DEV }
  pcm.voice { type hw  card Tablet  device 1 }
}`;

/** Gives the programs that start from here on these verbs for the tablet, and no other UCM files. */
export function useVerbs(box: Sandbox, verbs: Readonly<Record<string, string>>, top: string = LIBRARY): void {
  box.env.ALSA_CONFIG_UCM2 = box.path('ucm2');
  box.write('ucm2/ucm.conf', 'Syntax 4\nUseCasePath.own { Directory "${CardDriver}" File "card.conf" }');
  const sections = Object.entries(verbs).map(([name, text], at) => {
    box.write(`ucm2/tablet/${at}.conf`, text);
    return `SectionUseCase."${name}" { File "${at}.conf" Comment "For ${name}" }`;
  });
  box.write('ucm2/tablet/card.conf', ['Syntax 4', top, ...sections].join('\n'));
}
