// The layout of a card without UCM: from alsa-card-profile's files, and from built-in rules where there are none.
import type { Mixer } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import { declareKey, kind } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { PROBE_RATE } from '../card/keys.js';
import type { CardAccess, LayoutSource } from '../layout/layout.js';
import { arrange } from './arrange.js';
import type { Controls } from './fit-element.js';
import { PcmProbe } from './pcm-probe.js';
import { labelOf, type Voice } from './rules.js';

const log = logger('spa.alsa');
const PROFILE_SET = declareKey('object', 'device.profile-set', kind.text);
const USUAL_RATE = 48_000;

export const acpLayout: LayoutSource = (card) => {
  const { number, control, props } = card;
  // Many paths include one file, and a busy card is tried many times. So each is said once, and only at the end.
  const warned = new Set<string>();
  let isArranged = false;
  const say = (problem: string): void => log.warn(`hw:${number}: ${problem}`);
  const voice: Voice = {
    explain: (reason) => card.explain(reason),
    warn(problem) {
      if (warned.has(problem)) return;
      warned.add(problem);
      if (isArranged) say(problem);
      else card.explain(problem);
    },
  };
  const pcms = new PcmProbe(PROBE_RATE.read(props) ?? USUAL_RATE);
  try {
    const controls = controlsOf(mixerOf(card, voice));
    const hardware = { number, control, controls, pcms, isUsb: control.identity.driver === 'USB-Audio' };
    const layout = arrange(hardware, PROFILE_SET.read(props), process.env, voice);
    isArranged = true;
    warned.forEach(say);
    return layout;
  } finally {
    pcms.close();
  }
};

/** alsa-lib refuses a whole mixer for one control that it does not understand, or that a USB device will not read. */
function mixerOf(card: CardAccess, voice: Voice): Mixer | undefined {
  try {
    return card.mixer(`hw:${card.number}`);
  } catch (error) {
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'EPIPE') throw error;
    voice.warn(`${messageOf(error)}; the mixer is left alone, and software does the volume`);
    return undefined;
  }
}

/** Paths ask for some hundred elements that the card lacks, and a set says so faster than alsa-lib. */
function controlsOf(mixer: Mixer | undefined): Controls {
  const present = new Set(mixer?.elements().map(labelOf));
  return {
    volume: (id, captures) => (present.has(labelOf(id)) ? mixer?.volume(id, captures) : undefined),
    switch: (id, captures) => (present.has(labelOf(id)) ? mixer?.switch(id, captures) : undefined),
    choice: (id) => (present.has(labelOf(id)) ? mixer?.choice(id) : undefined),
  };
}
