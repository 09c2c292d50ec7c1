// The ports that the kernel's usual control names allow. Each socket lists only what is its own: a port shuts all
// that belongs to the others.
import { Availability, dictOf } from '@pipeloom/spa';
import { PORT_LABELS } from '../labels.js';
import { type ElementRule, type JackRule, labelOf, type PathRules } from '../rules.js';
import { choose, element, follow, jack, prove, shut, SPEAKERS, SURROUND } from './parts.js';

interface Socket {
  readonly name: string;
  /** The key of its description, where that is not its name. */
  readonly label?: string;
  readonly priority: number;
  readonly icon?: string;
  /** Controls, and items of a source selector, that show that the card has this socket. */
  readonly own: readonly string[];
  /** Further controls that its sound passes through. */
  readonly shared?: readonly string[];
  readonly jacks: readonly string[];
  /** Jacks that show the socket only as phantoms. */
  readonly phantoms?: readonly string[];
  /** Jacks whose plug takes the sound from it. */
  readonly yieldsTo?: readonly string[];
  /** Jacks whose plug may or may not be for it. */
  readonly guessesFrom?: readonly string[];
  readonly also?: readonly ElementRule[];
}

const HEADPHONE_JACKS = ['Headphone', 'Front Headphone', 'Dock Headphone'];
const LINE_OUT_JACKS = ['Line Out', 'Line Out Front', 'Front Line Out', 'Rear Line Out', 'Dock Line Out'];
const SELECTORS = ['Input Source', 'Capture Source', 'PCM Capture Source'];
const MICROPHONE = 'audio-input-microphone';

// A laptop with a dock has two sockets for headphones, and either can be the one behind the second switch.
const OTHER_HEADPHONES: readonly ElementRule[] = [
  element('Headphone', { index: 1, switch: 'mute', volume: 'zero' }),
  element('Headphone2', { switch: 'mute', volume: 'zero' }),
];

// Virtual machines still have AC'97, whose choices make a port each.
const AC97_MICROPHONES = element('Mic Select', {
  enumeration: 'select',
  options: ['Mic1', 'Mic2'].map((item, at) => ({ item, name: 'input-microphone', priority: 20 - at })),
});
const AC97_AMPLIFIER = element('External Amplifier', {
  switch: 'select',
  options: ['on', 'off'].map((item) => ({
    item,
    name: `output-amplifier-${item}`,
    priority: item === 'on' ? 10 : 0,
  })),
});

// prettier-ignore
const OUTPUTS: readonly Socket[] = [
  { name: 'analog-output-lineout', priority: 90,
    own: ['Speaker+LO', 'Headphone+LO'], shared: Object.keys(SURROUND), jacks: LINE_OUT_JACKS },
  { name: 'analog-output-speaker', priority: 100, icon: 'audio-speakers',
    own: ['Speaker+LO', 'Speaker', 'Bass Speaker'], shared: Object.keys({ ...SURROUND, ...SPEAKERS }),
    jacks: ['Speaker', 'Speaker - Output'], phantoms: ['Speaker Front'],
    yieldsTo: [...HEADPHONE_JACKS, ...LINE_OUT_JACKS],
    // The driver would otherwise keep the speakers silent while anything is plugged in.
    also: [choose('Auto-Mute Mode', 'Disabled')] },
  { name: 'analog-output-headphones', priority: 99, icon: 'audio-headphones',
    own: ['Headphone+LO', 'Headphone', 'Headset'],
    jacks: [...HEADPHONE_JACKS, 'Front Headphone Front', 'Headphone Mic', 'Headphone - Output'],
    // Some codecs feed the headphones from the front pair's converter.
    also: [{ name: 'Front', index: 0, switch: 'off', volume: 'zero' }, ...OTHER_HEADPHONES] },
];

// prettier-ignore
const INPUTS: readonly Socket[] = [
  microphone('front', 'Front Mic', 85),
  microphone('rear', 'Rear Mic', 82),
  { ...microphone('internal', 'Internal Mic', 89), yieldsTo: ['Mic', 'Front Mic', 'Rear Mic', 'Dock Mic'] },
  microphone('dock', 'Dock Mic', 78),
  { name: 'analog-input-mic', label: 'analog-input-microphone', priority: 87, icon: MICROPHONE,
    own: ['Mic'], jacks: ['Mic', 'Mic - Input'], also: [AC97_MICROPHONES] },
  { name: 'analog-input-linein', priority: 81, own: ['Line'], jacks: ['Line', 'Line - Input'] },
  { name: 'analog-input-aux', label: 'analog-input', priority: 80, own: ['Aux'], jacks: [] },
  { name: 'analog-input-video', priority: 70, own: ['Video'], jacks: [] },
  { ...microphone('headphone', 'Headphone Mic', 87), label: 'analog-input-microphone' },
  { ...microphone('headset', 'Headset Mic', 88), own: ['Headset Mic', 'Headset'],
    guessesFrom: ['Headphone', 'Front Headphone', 'Headphone Mic'] },
];

export const OUTPUT_PATHS: readonly string[] = ['analog-output', ...OUTPUTS.map(({ name }) => name)];
export const INPUT_PATHS: readonly string[] = ['analog-input', ...INPUTS.map(({ name }) => name)];

export function builtInPath(name: string): PathRules | undefined {
  const output = OUTPUTS.find((socket) => socket.name === name);
  if (output) return outputPath(output);
  const input = INPUTS.find((socket) => socket.name === name);
  if (input) return inputPath(input);
  const hdmi = /^hdmi-output-(\d\d?)$/.exec(name)?.[1];
  if (hdmi) return hdmiPath(Number(hdmi));
  switch (name) {
    case 'analog-output':
      return { ...plainPath(name), priority: 99, elements: playing(Object.keys(SURROUND).map(follow)) };
    case 'analog-input': {
      const sockets = INPUTS.flatMap(gainsOf).map((control) => element(control, { requiredAbsent: 'any' }));
      return { ...plainPath(name), priority: 100, elements: [follow('Capture'), ...sockets] };
    }
    case 'iec958-stereo-output':
      return { ...plainPath(name), elements: [element('IEC958', { switch: 'mute' })] };
    case 'iec958-stereo-input':
      return { ...plainPath(name), elements: [choose('PCM Capture Source', 'IEC958 In')] };
    default:
      return undefined;
  }
}

/** A path through no control. */
export function plainPath(name: string, label: string = name): PathRules {
  const [description = name, type = 'unknown'] = PORT_LABELS.get(label) ?? [];
  return { name, description, type, priority: 0, props: new Map(), elements: [], jacks: [] };
}

/** @param number counts the card's HDMI outputs from 0 */
export function hdmiPath(number: number): PathRules {
  const path = plainPath(`hdmi-output-${number}`, 'hdmi-output');
  return {
    ...path,
    description: number ? `${path.description} ${number + 1}` : path.description,
    priority: Math.max(59 - number, 0),
    eldDevice: 'auto',
    props: dictOf({ 'device.icon_name': 'video-display' }),
    jacks: [{ ...jack('HDMI/DP'), hasPcmInName: true }, jack('HDMI')],
  };
}

/** Microphones that are wired to a processor and not to the codec. */
export function digitalMicrophonePath(): PathRules {
  return {
    ...plainPath('digital-input-internal-mic', 'analog-input-microphone-internal'),
    priority: 89,
    props: dictOf({ 'device.icon_name': MICROPHONE }),
    elements: [follow('Dmic0')],
  };
}

function microphone(place: string, control: string, priority: number): Socket {
  const [name, label] = [`analog-input-${place}-mic`, `analog-input-microphone-${place}`];
  return { name, label, priority, icon: MICROPHONE, own: [control], jacks: [control] };
}

function gainsOf({ own }: Socket): string[] {
  return own.flatMap((control) => [`${control} Boost`, control]);
}

/** The analog outputs share a converter with S/PDIF, which is shut so that it does not play along. */
function playing(between: readonly ElementRule[]): ElementRule[] {
  return [follow('Master'), ...between, follow('PCM'), AC97_AMPLIFIER, element('IEC958', { switch: 'off' })];
}

function outputPath(socket: Socket): PathRules {
  const { own, shared = [], also = [] } = socket;
  const way = playing([...own.map(prove), ...shared.map(follow), ...also]);
  const controls = OUTPUTS.flatMap((other) => [...other.own, ...(other.shared ?? [])]);
  return pathOf(socket, way, [...controls.map((name) => element(name, {})), ...OTHER_HEADPHONES]);
}

function inputPath(socket: Socket): PathRules {
  const selectors = SELECTORS.map((selector) => choose(selector, socket.own[0] ?? '', 'any'));
  return pathOf(
    socket,
    [follow('Capture'), ...gainsOf(socket).map(prove), ...selectors, ...(socket.also ?? [])],
    INPUTS.flatMap(gainsOf).map((name) => element(name, {})),
  );
}

function pathOf(socket: Socket, way: readonly ElementRule[], everyones: readonly ElementRule[]): PathRules {
  const { name, label, priority, icon, jacks, yieldsTo = [], guessesFrom = [] } = socket;
  const others = new Map(everyones.map((rule) => [labelOf(rule), rule]));
  for (const rule of way) others.delete(labelOf(rule));
  // The kernel lists a socket that cannot sense a plug as a phantom jack.
  const phantoms = [...jacks, ...(socket.phantoms ?? [])].map((each) => ({
    ...jack(`${each} Phantom`, 'unknown'),
    unplugged: Availability.unknown,
  }));
  return {
    ...plainPath(name, label),
    priority,
    props: dictOf({ 'device.icon_name': icon }),
    elements: [...way, ...[...others.values()].map(shut)],
    jacks: [
      ...[...jacks.map((each) => jack(each)), ...phantoms].map((rule): JackRule => ({
        ...rule,
        requiredAny: 'any',
      })),
      ...yieldsTo.map((each) => jack(each, 'no')),
      ...guessesFrom.map((each) => jack(each, 'unknown')),
    ],
  };
}
