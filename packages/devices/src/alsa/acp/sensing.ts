// What jacks say about ports.
import { Availability, type Available } from '@pipeloom/spa';
import type { Jack } from './fit-path.js';

export interface Sensing {
  readonly jacks: readonly Jack[];
  /** Ports of one group share a socket, so a desktop asks the user what was plugged in. */
  readonly group: string | undefined;
}

/** A plug that rules the port out decides. After that, one jack that says yes is enough. */
export function availabilityOf(jacks: readonly Jack[]): Available {
  const said: Available[] = [];
  for (const { isPlugged, plugged, unplugged } of jacks) {
    const hasPlug = isPlugged();
    if (hasPlug && plugged === Availability.no) return Availability.no;
    said.push(hasPlug ? plugged : unplugged);
  }
  return [Availability.yes, Availability.no].find((state) => said.includes(state)) ?? Availability.unknown;
}

/**
 * Takes the jacks of each path. A path joins the group of an earlier one at its first jack that both listen to, and a
 * plug in that jack then proves neither. The names and numbers of the groups are PipeWire's.
 */
export function shareJacks(paths: readonly (readonly Jack[])[]): Sensing[] {
  const heard = paths.map((jacks) => jacks.filter(({ plugged }) => plugged !== Availability.no));
  const ambiguous = new Set<Jack>();
  const groups: (string | undefined)[] = [];
  let count = 0;
  for (const [at, jacks] of heard.entries()) {
    const earlier = heard.slice(0, at);
    const shared = jacks.find((jack) => earlier.flat().some(({ label }) => label === jack.label));
    const isShared = ({ label }: Jack): boolean => label === shared?.label;
    for (const jack of [...earlier.flat(), ...jacks].filter(isShared)) ambiguous.add(jack);
    if (shared) groups.push(groups[earlier.findLastIndex((others) => others.some(isShared))]);
    else groups.push(jacks.length > 0 ? `Legacy ${++count}` : undefined);
  }
  return paths.map((jacks, at) => ({
    jacks: jacks.map((jack) => (ambiguous.has(jack) ? { ...jack, plugged: Availability.unknown } : jack)),
    group: groups[at],
  }));
}
