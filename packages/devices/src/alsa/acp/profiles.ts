// Which profiles of a set a card has.
import type { CardProfile, Mapping } from '../layout/layout.js';
import { PROFILE_LABELS } from './labels.js';
import { type FoundMapping, keyOf, Mappings, type Pcms } from './mappings.js';
import type { MappingRules, ProfileRules, ProfileSet, Voice } from './rules.js';

export interface FoundProfile extends CardProfile {
  readonly mappings: readonly FoundMapping[];
}

export interface ProfileSearch {
  readonly card: number;
  readonly set: ProfileSet;
  readonly pcms: Pcms;
  readonly voice: Voice;
  /** Mappings to offer beside those that the set has found. They make no fallback needless. */
  readonly more: (reached: readonly Mapping[]) => readonly MappingRules[];
}

/** The set's own profiles come first, then the inputs, and then each output alone and with each input. */
export function findProfiles({ card, set, pcms, voice, more }: ProfileSearch): FoundProfile[] {
  const mappings = new Mappings(card, pcms, voice);
  const working = (candidates: readonly MappingRules[], captures: boolean): FoundMapping[] =>
    candidates.flatMap((rules) => mappings.find(rules, captures) ?? []);
  const worksAtOnce = (profile: FoundProfile): boolean => {
    if (profile.mappings.length < 2 || pcms.openTogether(profile.mappings)) return true;
    voice.explain(`no profile ${profile.name}: its PCMs cannot be open at once`);
    return false;
  };
  const listed = (profiles: readonly ProfileRules[]): FoundProfile[] => {
    // All probing comes first, so that a profile that is taken on trust shares the mappings that were found.
    const probed = profiles.map((rules) => [
      ...working(rules.skipsProbe ? [] : rules.outputs, false),
      ...working(rules.skipsProbe ? [] : rules.inputs, true),
    ]);
    return profiles.flatMap((rules, at) => {
      const { outputs, inputs } = rules;
      if (rules.skipsProbe) {
        voice.explain(`the profile ${rules.name} is taken on trust, by skip-probe`);
        const assumed = [
          ...outputs.map((each) => mappings.assume(each, false)),
          ...inputs.map((each) => mappings.assume(each, true)),
        ];
        return profileOf(assumed, rules);
      }
      const found = probed[at] ?? [];
      if (found.length === outputs.length + inputs.length)
        return [profileOf(found, rules)].filter(worksAtOnce);
      voice.explain(`no profile ${rules.name}: the card lacks one of its mappings`);
      return [];
    });
  };

  const automatic = set.hasAutoProfiles ? set.mappings : [];
  const regular = automatic.filter(({ isFallback }) => !isFallback);
  const found = [...working(regular, true), ...working(regular, false)];
  const own = listed(set.profiles.filter(({ isFallback }) => !isFallback));

  for (const captures of [true, false]) {
    if ([...found, ...own.flatMap((each) => each.mappings)].some((each) => each.captures === captures))
      continue;
    const fallback = automatic.find((rules) => rules.isFallback && mappings.find(rules, captures));
    found.push(...working(fallback ? [fallback] : [], captures));
  }
  if (found.length + own.length === 0)
    own.push(...listed(set.profiles.filter(({ isFallback }) => isFallback)));

  const added = set.hasAutoProfiles ? more(found) : [];
  found.push(...working(added, true), ...working(added, false));
  mappings.explainLacking();

  const inputs = found.filter(({ captures }) => captures);
  const pairs = found
    .filter(({ captures }) => !captures)
    .flatMap((output) => [[output], ...inputs.map((input) => [output, input])]);
  const combined = [...inputs.map((input) => [input]), ...pairs]
    .map((each) => profileOf(each))
    .filter(({ name }) => !set.profiles.some((rules) => rules.name === name));
  return [...own, ...combined.filter(worksAtOnce)];
}

function profileOf(mappings: readonly FoundMapping[], rules?: ProfileRules): FoundProfile {
  const name = rules?.name ?? mappings.map((each) => keyOf(each, each.captures)).join('+');
  const sides = mappings.map(
    ({ description, captures }) => `${description} ${captures ? 'Input' : 'Output'}`,
  );
  const sum = mappings.reduce((total, { priority, captures }) => total + priority * (captures ? 1 : 100), 0);
  return {
    name,
    description: (rules ? rules.description : PROFILE_LABELS.get(name)) ?? sides.join(' + '),
    // Only `off` has 0.
    priority: Math.max(rules?.priority ?? sum, 1),
    mappings,
  };
}
