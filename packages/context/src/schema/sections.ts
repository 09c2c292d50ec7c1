// The sections of each config file.
import type { ConfigName } from '../config/locate.js';
import {
  CONTEXT_KEYS,
  type KeySet,
  OBJECT_KEYS,
  PULSE_CLIENT_KEYS,
  PULSE_KEYS,
  UNCHECKED_KEYS,
} from './keys.js';

export type Section =
  | { readonly kind: 'properties'; readonly keys: KeySet }
  /** `keys` are those that `update-props` may set. */
  | { readonly kind: 'rules'; readonly keys: KeySet; readonly actions: readonly string[] }
  /** `keys` has the one that names the entry first. */
  | { readonly kind: 'entries'; readonly keys: readonly [string, ...string[]] }
  /** The service that reads it checks its items. */
  | { readonly kind: 'list' }
  | { readonly kind: 'unsupported'; readonly reason: string };

type Sections = Readonly<Partial<Record<string, Section>>>;

const properties = (keys: KeySet): Section => ({ kind: 'properties', keys });
const rules = (keys: KeySet, ...more: string[]): Section => ({
  kind: 'rules',
  keys,
  actions: ['update-props', ...more],
});
const unsupported = (reason: string, ...names: string[]): Sections =>
  Object.fromEntries(names.map((name) => [name, { kind: 'unsupported', reason }]));

export const UNCHECKED: Section = properties(UNCHECKED_KEYS);

const CONTEXT: Sections = {
  'context.properties': properties(CONTEXT_KEYS),
  'context.properties.rules': rules(CONTEXT_KEYS),
  // Node factories are built in, so there is no library to choose.
  'context.spa-libs': UNCHECKED,
  'context.modules': { kind: 'entries', keys: ['name', 'args', 'flags', 'condition'] },
  'context.exec': { kind: 'entries', keys: ['path', 'args', 'condition'] },
  'stream.rules': rules(OBJECT_KEYS),
};

/** Modules make streams and filters, in whichever process they are loaded. */
const STREAMS: Sections = {
  'stream.properties': properties(OBJECT_KEYS),
  'stream.properties.rules': rules(OBJECT_KEYS),
  'filter.properties': properties(OBJECT_KEYS),
  'filter.rules': rules(OBJECT_KEYS),
};

export const SECTIONS: Readonly<Record<ConfigName, Sections>> = {
  'pipewire.conf': {
    ...CONTEXT,
    ...STREAMS,
    'context.objects': { kind: 'entries', keys: ['factory', 'args', 'flags', 'condition'] },
    'node.rules': rules(OBJECT_KEYS),
    'device.rules': rules(OBJECT_KEYS),
  },
  'pipewire-pulse.conf': {
    ...CONTEXT,
    ...STREAMS,
    'pulse.properties': properties(PULSE_KEYS),
    'pulse.properties.rules': rules(PULSE_KEYS),
    'pulse.rules': rules(PULSE_CLIENT_KEYS, 'quirks'),
    'pulse.cmd': { kind: 'entries', keys: ['cmd', 'args', 'flags', 'condition'] },
  },
  'client.conf': {
    ...CONTEXT,
    ...STREAMS,
    // PipeWire's plugin for alsa-lib reads these from the same file.
    'alsa.properties': UNCHECKED,
    'alsa.rules': rules(UNCHECKED_KEYS),
  },
  'wireplumber.conf': {
    ...CONTEXT,
    'wireplumber.settings': UNCHECKED,
    'wireplumber.profiles': UNCHECKED,
    'access.rules': rules(UNCHECKED_KEYS),
    'link.rules': { kind: 'list' },
    'monitor.alsa.properties': UNCHECKED,
    'monitor.alsa.rules': rules(OBJECT_KEYS),
    ...unsupported(
      'pipeloom has no Bluetooth',
      ...['monitor.bluez.properties', 'monitor.bluez.rules'],
      ...['monitor.bluez-midi.properties', 'monitor.bluez-midi.rules', 'monitor.bluez-midi.servers'],
    ),
    ...unsupported(
      'pipeloom does not open cameras',
      ...[
        'monitor.v4l2.properties',
        'monitor.v4l2.rules',
        'monitor.libcamera.properties',
        'monitor.libcamera.rules',
      ],
    ),
    ...unsupported('pipeloom does not open MIDI devices', 'monitor.alsa-midi.properties'),
    ...unsupported(
      "pipeloom's policy is built in and loads no scripts",
      ...['wireplumber.components', 'wireplumber.components.rules', 'wireplumber.settings.schema'],
      'node.software-dsp.rules',
    ),
  },
};
