// The screens and built-in microphones of a card that was meant to be used through UCM, such as sof-hda-dsp. No name
// in a profile set leads to them, so they are known by their controls and their ids.
import type { CardControl, CardPcm } from '@pipeloom/alsa-native';
import { LAYOUTS } from '../channels.js';
import type { Mapping } from '../../layout/layout.js';
import type { MappingRules } from '../rules.js';
import { digitalMicrophonePath, hdmiPath } from './paths.js';
import { hdmiMappings, mapping } from './set.js';

type Card = Pick<CardControl, 'pcms' | 'elements'>;

/** Above the first PCM, which records from a jack that is mostly empty. */
const MICROPHONE_PRIORITY = 20;

/** @param reached what the profile set has found */
export function hiddenMappings(card: Card, reached: readonly Mapping[]): MappingRules[] {
  const isReached = ({ device, captures }: CardPcm): boolean =>
    reached.some((other) => other.pcm === device && other.captures === captures);
  const screens = card.pcms.filter((pcm) => !pcm.captures && isScreen(card, pcm));
  const microphone = card.pcms.find(
    ({ captures, id, name }) => captures && /\bDMIC\b/i.test(`${id} ${name}`),
  );
  return [
    ...(screens.some(isReached) ? [] : screens.flatMap(screenMappings)),
    ...(microphone && !isReached(microphone) ? [microphoneMapping(microphone)] : []),
  ];
}

function isScreen({ elements }: Card, { device, id, name }: CardPcm): boolean {
  return (
    /HDMI|DisplayPort/i.test(`${id} ${name}`) ||
    elements.some(
      (each) => each.name === `HDMI/DP,pcm=${device} Jack` || (each.name === 'ELD' && each.device === device),
    )
  );
}

function screenMappings({ device }: CardPcm, number: number): MappingRules[] {
  // `hdmi:` would turn this switch on by itself.
  const path = { ...hdmiPath(number), elements: [{ name: 'IEC958', index: number, switch: 'on' as const }] };
  return hdmiMappings(number).map((rules) => ({
    ...rules,
    devices: [`hw:%f,${device}`],
    // The speakers of such a card are a fallback of priority 1, and must stay ahead as they do on other cards.
    priority: rules.positions.length === 2 ? rules.priority - 15 : rules.priority,
    outputPaths: [path],
  }));
}

function microphoneMapping({ device }: CardPcm): MappingRules {
  return mapping('digital-microphone', `hw:%f,${device}`, LAYOUTS.stereo, MICROPHONE_PRIORITY, {
    description: 'Internal Microphone',
    hasExactChannels: false,
    inputPaths: [digitalMicrophonePath()],
  });
}
