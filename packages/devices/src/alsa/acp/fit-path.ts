// Whether a card has a path, and what the path then comes to.
import type { MixerSwitch, SimpleId } from '@pipeloom/alsa-native';
import type { Available } from '@pipeloom/spa';
import { fitElement, type Fitting, type Selector, type Setting, type Slider } from './fit-element.js';
import { type Demands, labelOf, type Part, type PathRules } from './rules.js';

export interface Jack {
  readonly label: string;
  readonly plugged: Available;
  readonly unplugged: Available;
  readonly isPlugged: () => boolean;
}

/** Gives the way to read the jack control of this whole name, if the card has it. */
export type FindJack = (id: SimpleId) => (() => boolean) | undefined;

export interface FittedPath {
  readonly rules: PathRules;
  readonly eldDevice: number | undefined;
  readonly settings: readonly Setting[];
  readonly mutes: readonly MixerSwitch[];
  readonly sliders: readonly Slider[];
  readonly selectors: readonly Selector[];
  readonly jacks: readonly Jack[];
}

/** Something that a path asks about, with the card's answer. */
interface Finding {
  readonly label: string;
  readonly demands: Demands;
  readonly has: (part: Part | 'any') => boolean;
  readonly uses: (part: Part | 'any') => boolean;
}

/**
 * The path on this card, or the reason why the card lacks it.
 * @param pcm the card's number for the PCM of the mapping
 */
export function fitPath(
  rules: PathRules,
  fitting: Fitting,
  findJack: FindJack,
  pcm: number | undefined,
): FittedPath | string {
  const findings: Finding[] = [];
  const note = (label: string, demands: Demands, isThere: boolean): void =>
    void findings.push({ label, demands, has: () => isThere, uses: () => isThere });

  const jacks = rules.jacks.flatMap((rule): Jack[] => {
    const id = {
      name: `${rule.name}${rule.hasPcmInName ? `,pcm=${pcm ?? '?'}` : ''} Jack`,
      index: rule.index,
    };
    const isPlugged = findJack(id);
    note(labelOf(id), rule, isPlugged !== undefined);
    return isPlugged
      ? [{ label: labelOf(id), plugged: rule.plugged, unplugged: rule.unplugged, isPlugged }]
      : [];
  });
  const elements = rules.elements.map((rule) => {
    const element = fitElement(rule, fitting);
    findings.push({
      label: labelOf(rule),
      demands: rule,
      has: among(element.has),
      uses: among(element.uses),
    });
    for (const option of rule.options ?? [])
      note(
        `${labelOf(rule)}:${option.item}`,
        option,
        element.selector?.options.some((each) => each.rule === option) ?? false,
      );
    return element;
  });

  return (
    objectionTo(findings) ?? {
      rules,
      eldDevice: rules.eldDevice === 'auto' ? pcm : rules.eldDevice,
      settings: elements.flatMap(({ settings }) => settings),
      mutes: elements.flatMap(({ mute }) => mute ?? []),
      sliders: elements.flatMap(({ slider }) => slider ?? []),
      selectors: elements.flatMap(({ selector }) => selector ?? []),
      jacks,
    }
  );
}

function among(parts: readonly Part[]): Finding['has'] {
  return (part) => (part === 'any' ? parts.length > 0 : parts.includes(part));
}

function objectionTo(findings: readonly Finding[]): string | undefined {
  const named = (label: string, part: Part | 'any'): string =>
    part === 'any' ? label : `the ${part} ${label}`;
  for (const { label, demands, has } of findings) {
    const { required, requiredAbsent } = demands;
    if (required && !has(required)) return `the card lacks ${named(label, required)}`;
    if (requiredAbsent && has(requiredAbsent))
      return `it is for cards without ${named(label, requiredAbsent)}`;
  }
  const signs = findings.filter(({ demands }) => demands.requiredAny);
  if (
    signs.length === 0 ||
    signs.some(({ demands, uses }) => demands.requiredAny && uses(demands.requiredAny))
  )
    return undefined;
  return `the card has none of ${signs.map(({ label }) => label).join(', ')}`;
}
