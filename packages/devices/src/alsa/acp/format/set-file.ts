// A profile-set file: the PCMs that a card may have, and which of them go together.
import type { SimpleId } from '@pipeloom/alsa-native';
import { unknown, wholeFile } from '@pipeloom/context';
import { kind } from '@pipeloom/spa';
import { MAPPING_LABELS, PROFILE_LABELS } from '../labels.js';
import { labelOf, type MappingRules, type PathRules, type ProfileRules, type ProfileSet } from '../rules.js';
import { BrokenFile, type Reader, readSections, type Section, type TextFile } from './sections.js';
import { channelMap, count, flag, idOf, ids, names, scale, word } from './values.js';

const KINDS = { General: false, Mapping: true, Profile: true, DecibelFix: true };
/** Every card has these. */
const RESERVED = ['off', 'pro-audio'];

type Side = 'output' | 'input';

/** Throws `BrokenFile`. */
export function parseProfileSet(file: TextFile, reader: Reader): ProfileSet {
  return readSections(file, reader, KINDS, (sectionsOf) => {
    const mappings = sectionsOf('Mapping').map(mappingOf);
    const profiles = sectionsOf('Profile').map((section) => profileOf(section, mappings));
    const fixes = sectionsOf('DecibelFix').map((section) => ({
      ...idOf(section),
      points: section.need('db-values', scale),
    }));
    if (mappings.length === 0) throw new BrokenFile(wholeFile(file.path), 'the file has no [Mapping]');
    return {
      hasAutoProfiles: sectionsOf('General')[0]?.get('auto-profiles', flag) ?? false,
      mappings,
      profiles,
      fixes,
    };
  });
}

function descriptionOf(section: Section, labels: ReadonlyMap<string, string>): string | undefined {
  const key = section.get('description-key', kind.text) ?? section.name;
  return section.get('description', kind.text) || labels.get(key);
}

function mappingOf(section: Section): MappingRules {
  const direction = section.get('direction', word('any', 'input', 'output')) ?? 'any';
  const pathsOf = (side: Side): MappingRules['outputPaths'] => {
    const paths = section.get(`paths-${side}`, names) ?? [];
    const elements = section.get(`element-${side}`, ids) ?? [];
    if (paths.length > 0 && elements.length > 0)
      section.fail(
        `${section.heading} can have paths-${side} or element-${side}, not both`,
        `element-${side}`,
      );
    if (direction !== 'any' && direction !== side) return undefined;
    const position = section.placeOf(`paths-${side}`);
    return [...paths.map((name) => ({ name, position })), ...elements.map((id) => pathThrough(id, elements))];
  };
  const devices = section.need('device-strings', names);
  if (devices.length === 0) section.fail('device-strings is empty', 'device-strings');
  return {
    name: section.name,
    description: descriptionOf(section, MAPPING_LABELS) ?? section.name,
    devices,
    positions: section.need('channel-map', channelMap),
    priority: section.get('priority', count) ?? 0,
    hasExactChannels: section.get('exact-channels', flag) ?? true,
    isFallback: section.get('fallback', flag) ?? false,
    roles: section.get('intended-roles', kind.text),
    outputPaths: pathsOf('output'),
    inputPaths: pathsOf('input'),
  };
}

/** The path of a mapping that names only elements. It is for a card that has none of the others. */
function pathThrough(element: SimpleId, all: readonly SimpleId[]): PathRules {
  return {
    name: labelOf(element),
    description: labelOf(element),
    type: 'unknown',
    priority: 0,
    props: new Map(),
    elements: all.map((id) =>
      id === element ? { ...id, switch: 'mute', volume: 'merge' } : { ...id, requiredAbsent: 'any' },
    ),
    jacks: [],
  };
}

function profileOf(section: Section, mappings: readonly MappingRules[]): ProfileRules {
  const listed = (side: Side): MappingRules[] => {
    const key = `${side}-mappings`;
    return (section.get(key, names) ?? []).map((name) => {
      const known = mappings.map((mapping) => mapping.name);
      const mapping = mappings[known.indexOf(name)] ?? section.fail(unknown('mapping', name, known), key);
      return mapping[`${side}Paths`] ? mapping : section.fail(`the mapping ${name} is no ${side}`, key);
    });
  };
  const [outputs, inputs] = [listed('output'), listed('input')];
  if (outputs.length + inputs.length === 0)
    section.fail(`${section.heading} has neither output-mappings nor input-mappings`);
  if (RESERVED.includes(section.name)) section.fail(`every card has a profile ${section.name} already`);
  return {
    name: section.name,
    description: descriptionOf(section, PROFILE_LABELS),
    priority: section.get('priority', count) ?? 0,
    outputs,
    inputs,
    skipsProbe: section.get('skip-probe', flag) ?? false,
    isFallback: section.get('fallback', flag) ?? false,
  };
}
