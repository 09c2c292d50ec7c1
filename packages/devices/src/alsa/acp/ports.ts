// The ports of the mappings that a card has.
import { dictOf } from '@pipeloom/spa';
import type { CardPort } from '../layout/layout.js';
import { covers } from './covers.js';
import type { Fitting } from './fit-element.js';
import { type FindJack, fitPath, type FittedPath } from './fit-path.js';
import { ordinalsOf } from './labels.js';
import type { FoundMapping } from './mappings.js';
import { portPathOf } from './port-path.js';
import { labelOf, type PathName, type PathRules, type Voice } from './rules.js';
import { availabilityOf, type Sensing, shareJacks } from './sensing.js';
import { MAX_VARIANTS, variantsOf } from './variants.js';

export interface PortSearch extends Omit<Fitting, 'captures'> {
  readonly findJack: FindJack;
  readonly rulesOf: (path: PathName) => PathRules | undefined;
}

/** A path that fits the card. It is fitted once, for the first mapping that names it. */
interface Candidate {
  readonly path: FittedPath;
  readonly captures: boolean;
  readonly users: FoundMapping[];
  description: string;
}

/** In the order in which the mappings come to use them. */
export function findPorts(mappings: readonly FoundMapping[], search: PortSearch): CardPort[] {
  const candidates = new Map<string, Candidate | undefined>();
  const used = new Set<Candidate>();
  for (const mapping of mappings) {
    const fitting = mapping.paths.flatMap((path) => {
      const key = `${mapping.captures} ${path.name}`;
      if (!candidates.has(key)) candidates.set(key, candidateOf(path, mapping, search));
      return candidates.get(key) ?? [];
    });
    const kept = withoutCovered(fitting, mapping, search.voice);
    const ordinals = ordinalsOf(kept.map(({ description }) => description));
    for (const [at, candidate] of kept.entries()) {
      if (ordinals[at]) candidate.description += ` ${ordinals[at]}`;
      candidate.users.push(mapping);
      used.add(candidate);
    }
  }
  const inputsFirst = [...candidates.values()]
    .flatMap((each) => (each && used.has(each) ? [each] : []))
    .sort((a, b) => Number(b.captures) - Number(a.captures));
  const sensings = shareJacks(inputsFirst.map(({ path }) => path.jacks));
  return [...used].flatMap((candidate) => {
    const sensing = sensings[inputsFirst.indexOf(candidate)];
    return sensing ? portsOf(candidate, sensing, search.voice) : [];
  });
}

function candidateOf(
  named: PathName | PathRules,
  { captures, pcm }: FoundMapping,
  search: PortSearch,
): Candidate | undefined {
  const rules = 'elements' in named ? named : search.rulesOf(named);
  if (!rules) return undefined;
  const voice: Voice = {
    explain: (reason) => search.voice.explain(`${rules.name}: ${reason}`),
    warn: (problem) => search.voice.warn(`${rules.name}: ${problem}`),
  };
  const path = fitPath(rules, { ...search, captures, voice }, search.findJack, pcm);
  if (typeof path !== 'string') return { path, captures, users: [], description: rules.description };
  search.voice.explain(`no port ${rules.name}: ${path}`);
  return undefined;
}

/** Of two that cover each other, the later one stays. */
function withoutCovered(all: readonly Candidate[], mapping: FoundMapping, voice: Voice): Candidate[] {
  const kept = new Set(all);
  for (const narrow of all) {
    const wide = [...kept].find((other) => other !== narrow && covers(other.path, narrow.path));
    if (!wide) continue;
    kept.delete(narrow);
    voice.explain(
      `no port ${narrow.path.rules.name} on ${mapping.name}: ${wide.path.rules.name} does all that it does`,
    );
  }
  return [...kept];
}

function portsOf(
  { path, captures, users, description }: Candidate,
  { jacks, group }: Sensing,
  voice: Voice,
): CardPort[] {
  const { name, type, priority, props } = path.rules;
  const list = (labels: readonly string[]): string => labels.join(', ') || 'none';
  voice.explain(
    `the port ${name} has the volumes ${list(path.sliders.map(({ volume }) => labelOf(volume)))}; ` +
      `the switches ${list(path.mutes.map(labelOf))}; the jacks ${list(jacks.map(({ label }) => label))}`,
  );
  const variants = variantsOf(path.selectors);
  if (variants.length > MAX_VARIANTS)
    voice.warn(`${name}: its options make more than ${MAX_VARIANTS} ports, and the rest are left out`);
  return variants.slice(0, MAX_VARIANTS).map((variant) => ({
    name: name + variant.name,
    description: description + variant.description,
    captures,
    type,
    priority: priority * 100 + variant.priority,
    info: dictOf({ 'port.availability-group': group }, props),
    eldDevice: path.eldDevice,
    paths: new Map(users.map((mapping) => [mapping, portPathOf(path, variant.settings, mapping, voice)])),
    availability: () => availabilityOf(jacks),
  }));
}
