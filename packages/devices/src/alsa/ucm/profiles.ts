// A profile for each verb and each set of its devices that can be in use together.
import { Availability, type Available } from '@pipeloom/spa';
import type { CardProfile, Mapping } from '../layout/layout.js';
import { areRivals, combine, goesWith, MAX_COMBINATIONS, namesOf, priorityOf } from './combinations.js';
import type { Part, Stream, Verb } from './verbs.js';

export interface VerbProfile extends CardProfile {
  readonly verb: Verb;
}

export interface ProfileFacts {
  readonly mappings: ReadonlyMap<Stream, Mapping>;
  readonly availabilityOf: (device: Part) => Available;
  readonly hasJacks: boolean;
  readonly hasFailed: (verb: Verb) => boolean;
  readonly explain: (reason: string) => void;
}

export function profilesOf(verb: Verb, facts: ProfileFacts): VerbProfile[] {
  const mappingsOf = ({ streams }: Part): Mapping[] =>
    streams.flatMap((each) => facts.mappings.get(each) ?? []);
  const devices = verb.devices.filter((each) => each.streams.length === 0 || mappingsOf(each).length > 0);
  const { sets, isComplete } = combine(devices);
  if (!isComplete)
    facts.explain(
      `the devices of ${verb.name} combine in more than ${MAX_COMBINATIONS} ways, so each has only its best profile`,
    );
  return sets.flatMap((set): VerbProfile | [] => {
    const modifiers = verb.modifiers.filter((each) => mappingsOf(each).length > 0 && goesWith(each, set));
    const mappings = [...set, ...modifiers].flatMap(mappingsOf);
    if (mappings.length === 0) return [];
    const suffix = set.length === verb.devices.length ? '' : ` (${namesOf(set)})`;
    return {
      name: verb.name + suffix,
      description: verb.description + suffix,
      priority: set.reduce((sum, device) => sum + priorityOf(device), verb.priority),
      mappings,
      verb,
      availability() {
        if (facts.hasFailed(verb)) return Availability.no;
        if (!facts.hasJacks) return Availability.unknown;
        return isWorthChoosing(set, devices, facts.availabilityOf) ? Availability.yes : Availability.no;
      },
    };
  });
}

/**
 * Not if nothing in it is plugged in, and not if it keeps out a usable device only for the sake of unplugged ones.
 * So the headphones' profile yields to the speaker's even while a screen that both have is plugged in.
 */
function isWorthChoosing(
  set: readonly Part[],
  all: readonly Part[],
  availabilityOf: (device: Part) => Available,
): boolean {
  const usable = all.filter(
    (device) => device.streams.length > 0 && availabilityOf(device) !== Availability.no,
  );
  const blockers = set.filter((device) => availabilityOf(device) !== Availability.no);
  const isMissed = (device: Part): boolean =>
    !set.includes(device) && !blockers.some((each) => areRivals(each, device));
  return usable.some((device) => set.includes(device)) && !usable.some(isMissed);
}
