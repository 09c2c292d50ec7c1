// Which devices of a verb can be in use together.
import { parseHardware } from './identifiers.js';
import type { Part, Stream } from './verbs.js';

/** Each pair of rivals doubles a verb's combinations, and each is a line in the user's menu. */
export const MAX_COMBINATIONS = 64;

export function areRivals(one: Part, other: Part): boolean {
  if (one === other) return false;
  return sharePcm(one, other) || refuses(one, other) || refuses(other, one);
}

/** Whether a modifier can be enabled beside these devices. */
export function goesWith(modifier: Part, devices: readonly Part[]): boolean {
  return (
    modifier.supports.every((wanted) => devices.some(({ name }) => name === wanted)) &&
    !devices.some((device) => modifier.conflicts.includes(device.name) || sharePcm(modifier, device))
  );
}

function sharePcm(one: Part, other: Part): boolean {
  return one.streams.some((ours) => other.streams.some((theirs) => needSamePcm(ours, theirs)));
}

function refuses({ conflicts, supports }: Part, { name }: Part): boolean {
  return conflicts.includes(name) || (supports.length > 0 && !supports.includes(name));
}

function needSamePcm(one: Stream, other: Stream): boolean {
  if (one.captures !== other.captures || (one.split && other.split)) return false;
  const [ours, theirs] = [one, other].map(({ path, split }) => {
    const name = split?.path ?? path;
    return JSON.stringify(parseHardware(name) ?? name);
  });
  return ours === theirs;
}

/**
 * The sets of devices that hold no two rivals, and to which none can be added. Where those are too many, `isComplete`
 * is false, and each device has only its set with the best of the others.
 */
export function combine(devices: readonly Part[]): { sets: Part[][]; isComplete: boolean } {
  const rivals = new Map(
    devices.map((one) => [one, new Set(devices.filter((each) => areRivals(one, each)))]),
  );
  const fits = (one: Part, other: Part): boolean => one !== other && !rivals.get(one)?.has(other);
  const sets: Part[][] = [];
  for (const set of grow([], devices, [], fits)) {
    if (sets.push(set) > MAX_COMBINATIONS) return { sets: bestFor(devices, fits), isComplete: false };
  }
  return { sets, isComplete: true };
}

type Fits = (one: Part, other: Part) => boolean;

/** Bron and Kerbosch's search. `open` may still join `chosen`. So may `done`, but those sets have been given. */
function* grow(chosen: Part[], open: readonly Part[], done: readonly Part[], fits: Fits): Generator<Part[]> {
  const pivot = done[0] ?? open[0];
  if (!pivot) {
    yield chosen;
    return;
  }
  // A full set holds the pivot or one of its rivals.
  for (const next of open.filter((each) => !fits(pivot, each))) {
    const fitsNext = (each: Part): boolean => fits(next, each);
    yield* grow([...chosen, next], open.filter(fitsNext), done.filter(fitsNext), fits);
    [open, done] = [open.filter((each) => each !== next), [...done, next]];
  }
}

function bestFor(devices: readonly Part[], fits: Fits): Part[][] {
  const ranked = devices.toSorted((one, other) => priorityOf(other) - priorityOf(one));
  const sets = new Map<string, Part[]>();
  for (const first of ranked) {
    const set = [first];
    for (const next of ranked) if (set.every((each) => fits(each, next))) set.push(next);
    if (!sets.has(namesOf(set))) sets.set(namesOf(set), set);
  }
  return [...sets.values()];
}

export function priorityOf({ streams }: Part): number {
  return streams.reduce((sum, { priority }) => sum + priority, 0);
}

/** As in the name of a profile. */
export function namesOf(devices: readonly Part[]): string {
  return devices
    .map(({ name }) => name)
    .sort()
    .join(', ');
}
