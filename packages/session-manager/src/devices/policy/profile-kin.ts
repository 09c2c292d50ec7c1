// Which profiles can stand in for the one that the user chose.
import { Availability, type Profile, type Route } from '@pipeloom/spa';

const has = ({ classes }: Profile, end: string): boolean =>
  classes.some(({ mediaClass, count }) => mediaClass.endsWith(end) && count > 0);

/** Equal for profiles with the same sources, and empty for one without. */
export function inputsOf({ classes }: Profile): string {
  return classes
    .filter(({ mediaClass, count }) => mediaClass.endsWith('/Source') && count > 0)
    .map(({ count, devices }) => `${count}:${devices.toSorted((a, b) => a - b).join()}`)
    .join();
}

/**
 * Those of `usable` that record from what the user's choice did, if any of them plays. Where the choice recorded
 * nothing, no input is added unless the device cannot play without one.
 */
export function keepingInputs(
  inputs: string | undefined,
  usable: readonly Profile[],
  all: readonly Profile[],
): readonly Profile[] {
  const plays = (profile: Profile): boolean => inputsOf(profile) === inputs && has(profile, '/Sink');
  const isPossible = (inputs === '' ? all : usable).some(plays);
  return isPossible ? usable.filter((profile) => inputsOf(profile) === inputs) : usable;
}

/** The profile among `fresh` that is `chosen` with headphones, which are plugged in, in the place of its speakers. */
export function headphonesFor(
  chosen: Profile,
  fresh: readonly Profile[],
  routes: readonly Route[],
): Profile | undefined {
  const ofType = (...types: string[]): Route[] =>
    routes.filter(({ isOutput, info }) => isOutput && types.includes(info.get('port.type') ?? ''));
  const isIn = ({ index }: Profile, some: readonly Route[]): boolean =>
    some.some(({ profiles }) => profiles.includes(index));
  const speakers = ofType('speaker');
  const worn = ofType('headphones', 'headset').filter(({ available }) => available === Availability.yes);
  if (!isIn(chosen, speakers) || isIn(chosen, worn)) return undefined;
  return fresh
    .filter((each) => isIn(each, worn) && !isIn(each, speakers) && inputsOf(each) === inputsOf(chosen))
    .sort((a, b) => b.priority - a.priority)[0];
}
