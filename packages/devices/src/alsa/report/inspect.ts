// Looks at every card of the machine, also at those that cannot be opened or that the server does not list.
import { join } from 'node:path';
import { alsaVersion, CardControl } from '@pipeloom/alsa-native';
import type { Profile, Route } from '@pipeloom/spa';
import { listedIdentityOf } from '../identity/card-finder.js';
import { locateCard, namesIn, readText } from '../identity/sysfs.js';
import type { CardFacts } from './facts.js';
import { offerOf } from './offer.js';
import { attempt, controlsOf, parentsOf, pcmsOf } from './read-facts.js';

export interface Hardware {
  /** Its version, or why it cannot be loaded. */
  readonly alsaLib: string;
  /** The maker and the model of the computer, as UCM files ask for them. */
  readonly machine: Readonly<Record<string, string | undefined>>;
  readonly cards: readonly InspectedCard[];
}

export interface InspectedCard {
  readonly number: number;
  readonly facts: CardFacts;
  /** What could not be read, and why. */
  readonly problems: readonly string[];
  /** Its serial numbers, which other texts may hold. */
  readonly serials: readonly string[];
  /** Probes the card as a daemon would. */
  offer(): CardOffer;
}

export interface CardOffer {
  /** Which knowledge its profiles and ports come from. */
  readonly source: string | undefined;
  readonly reasons: readonly string[];
  readonly profiles: readonly Profile[];
  readonly routes: readonly Route[];
}

const MACHINE = ['sys_vendor', 'product_name', 'product_version', 'board_vendor', 'board_name'];
const NO_IDENTITY = { id: '', driver: '', name: '', longName: '', mixerName: '', components: '' };

/** @param root stands before /dev, /sys and /proc */
export function inspect(root: string): Hardware {
  let failure = '';
  const alsaLib = attempt(alsaVersion, (problem) => (failure = problem)) ?? failure;
  const dmi = join(root, 'sys/devices/virtual/dmi/id');
  // A container may be given a card's folder in /sys without its device files.
  const names = ['dev/snd', 'sys/class/sound'].flatMap((folder) => namesIn(join(root, folder)));
  const numbers = new Set(
    names.flatMap((name) => /^(?:controlC|card)(\d+)$/.exec(name)?.[1] ?? []).map(Number),
  );
  return {
    alsaLib,
    machine: Object.fromEntries(MACHINE.map((name) => [name, readText(dmi, name)])),
    cards: [...numbers].sort((a, b) => a - b).map((number) => inspectCard(root, number)),
  };
}

function inspectCard(root: string, number: number): InspectedCard {
  const problems: string[] = [];
  const note = (problem: string): void => void problems.push(problem);
  const place = locateCard(root, number);
  const control = attempt(() => new CardControl(`hw:${number}`), note);
  try {
    const facts = {
      identity: control?.identity ?? listedIdentityOf(root, number) ?? NO_IDENTITY,
      parents: parentsOf(root, place),
      pcms: control ? pcmsOf(control, number, root, note) : [],
      controls: control ? controlsOf(control, note) : [],
    };
    // A root hub's `serial` is the address of its controller, which names no piece of hardware.
    const serials = place.ancestors
      .filter(({ name }) => !/^usb\d+$/.test(name))
      .flatMap(({ folder }) => ['serial', 'guid'].flatMap((file) => readText(folder, file) ?? []));
    return { number, facts, problems, serials, offer: () => offerOf(root, number) };
  } finally {
    control?.close();
  }
}
