// A path file: the way through a mixer to one socket.
import { basename } from 'node:path';
import { Availability, type Available, kind } from '@pipeloom/spa';
import { PORT_LABELS } from '../labels.js';
import {
  type Demands,
  type ElementRule,
  type JackRule,
  labelOf,
  type OptionRule,
  type PathRules,
} from '../rules.js';
import { type Reader, readSections, type Section, type TextFile } from './sections.js';
import { count, either, flag, idOf, masks, word } from './values.js';

const KINDS = { General: false, Properties: false, Element: true, Option: true, Jack: true };
// prettier-ignore
const PORT_TYPE = word(
  'unknown', 'analog', 'aux', 'bluetooth', 'car', 'earpiece', 'handset', 'handsfree', 'hdmi', 'headphones', 'headset',
  'hifi', 'line', 'mic', 'network', 'phone', 'portable', 'radio', 'spdif', 'speaker', 'tv', 'usb', 'video',
);
const DEMAND = word('ignore', 'switch', 'volume', 'enumeration', 'any');
const SWITCH = word('ignore', 'mute', 'off', 'on', 'select');
const VOLUME = either(word('ignore', 'merge', 'off', 'zero'), count);
const ENUMERATION = word('ignore', 'select');
const DIRECTION = word('playback', 'capture');
const MAPS = [1, 2, 3, 4, 5, 6, 7, 8].map((size) => [`override-map.${size}`, masks(size)] as const);

/** Throws `BrokenFile`. */
export function parsePath(file: TextFile, reader: Reader): PathRules {
  return readSections(file, reader, KINDS, (sectionsOf) => {
    const [name = ''] = basename(file.path).split('.');
    const [general] = sectionsOf('General');
    const [description = name, type = 'unknown'] =
      PORT_LABELS.get(general?.get('description-key', kind.text) ?? name) ?? [];
    // The card mutes every port while it is selected, so both values are met.
    general?.get('mute-during-activation', flag);
    const givenType = general?.get('type', PORT_TYPE) ?? 'unknown';
    return {
      name,
      description: general?.get('description', kind.text) || description,
      type: givenType === 'unknown' ? type : givenType,
      priority: general?.get('priority', count) ?? 0,
      eldDevice: general?.get('eld-device', either(word('auto'), count)),
      props: new Map(
        sectionsOf('Properties').flatMap((section) =>
          [...section.entries.keys()].map((key) => [key, section.need(key, kind.text)] as const),
        ),
      ),
      elements: elementsOf(sectionsOf('Element'), sectionsOf('Option')),
      jacks: sectionsOf('Jack').map(jackOf),
    };
  });
}

function unlessIgnored<Value>(value: Value | 'ignore'): Value | undefined {
  return value === 'ignore' ? undefined : value;
}

function demandsOf(section: Section): Demands {
  const [required, requiredAny, requiredAbsent] = ['required', 'required-any', 'required-absent'].map((key) =>
    unlessIgnored(section.get(key, DEMAND)),
  );
  if ([required, requiredAny].some((part) => part && (part === requiredAbsent || requiredAbsent === 'any')))
    section.fail(`${section.heading} is required to be both there and absent`, 'required-absent');
  return { required, requiredAny, requiredAbsent };
}

function elementsOf(sections: readonly Section[], optionSections: readonly Section[]): ElementRule[] {
  const elements = new Map<string, ElementRule & { options: OptionRule[] }>();
  for (const section of sections) {
    const element = elementOf(section);
    if (elements.has(labelOf(element)))
      section.fail(`${section.heading} names an element that an earlier heading spells otherwise`);
    elements.set(labelOf(element), { ...element, options: [] });
  }
  for (const section of optionSections) {
    const colon = section.name.indexOf(':');
    if (colon < 0) section.fail(`${section.heading} must have the form [Option ELEMENT:ITEM]`);
    const [owner, item] = [
      labelOf(idOf(section, section.name.slice(0, colon))),
      section.name.slice(colon + 1),
    ];
    const element = elements.get(owner);
    if (element?.switch !== 'select' && !element?.enumeration)
      return section.fail(
        `${section.heading} needs "switch = select" or "enumeration = select" in [Element ${owner}]`,
      );
    if (element.switch === 'select' && item !== 'on' && item !== 'off')
      section.fail(`${owner} is a switch, whose options are on and off`);
    const [name, priority] = [section.need('name', kind.text), section.get('priority', count) ?? 0];
    element.options.push({ item, name, priority, ...demandsOf(section) });
  }
  return [...elements.values()];
}

function elementOf(section: Section): ElementRule {
  const direction = section.get('direction', DIRECTION);
  const element: ElementRule = {
    ...idOf(section),
    ...demandsOf(section),
    switch: unlessIgnored(section.get('switch', SWITCH)),
    volume: unlessIgnored(section.get('volume', VOLUME)),
    enumeration: unlessIgnored(section.get('enumeration', ENUMERATION)),
    limit: section.get('volume-limit', count),
    captures: direction && direction === 'capture',
    triesOtherSide: section.get('direction-try-other', flag),
    maps: MAPS.map(([key, map]) => section.get(key, map)).filter((map) => map !== undefined),
  };
  if (element.switch === 'select' && element.enumeration)
    section.fail(
      `${section.heading} can select by its switch or by its enumeration, not by both`,
      'enumeration',
    );
  return element;
}

function jackOf(section: Section): JackRule {
  const state = (key: string, usual: 'yes' | 'no'): Available =>
    Availability[section.get(key, word('yes', 'no', 'unknown')) ?? usual];
  return {
    ...idOf(section),
    ...demandsOf(section),
    plugged: state('state.plugged', 'yes'),
    unplugged: state('state.unplugged', 'no'),
    hasPcmInName: section.get('append-pcm-to-name', flag),
  };
}
