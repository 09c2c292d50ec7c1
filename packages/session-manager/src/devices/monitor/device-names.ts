import type { DeviceBackend, Found } from '@pipeloom/devices';
import type { SavedState } from '../../state/saved-state.js';
import type { StateFile } from '../../state/state-file.js';
import { uniqueName, usualDeviceName } from './names.js';

const isText = (value: unknown): value is string => typeof value === 'string';

/**
 * Gives the hardware of one back end its device names, before rules. State is saved by name, so twins must not swap
 * theirs when they come in another order: each name stays with the place where it was last plugged in.
 */
export class DeviceNames {
  readonly #backend: DeviceBackend;
  readonly #state: SavedState;
  readonly #maySave: () => boolean;
  /** By the id of the hardware. It keeps its name for as long as it is there. */
  readonly #given = new Map<string, string>();
  /** The usual names of twins that came together when nothing was known of them. */
  readonly #shared = new Set<string>();

  constructor(backend: DeviceBackend, state: SavedState, maySave: () => boolean) {
    this.#backend = backend;
    this.#state = state;
    this.#maySave = maySave;
  }

  /**
   * @param present the name of the device that the hardware's id has
   * @param others the names of all devices
   */
  give(
    found: Found,
    present: string | undefined,
    others: readonly (string | undefined)[],
  ): { name: string; former: string | undefined } {
    const usual = usualDeviceName(this.#backend, found.name);
    const isKin = (name = ''): boolean => name === usual || name.startsWith(`${usual}.`);
    const places = found.place !== undefined && this.#maySave() ? this.#places() : undefined;
    const known = new Map(places?.entries().filter(([name]) => isKin(name)));
    if (known.size === 0 && found.twins?.length) this.#shared.add(usual);
    // Other hardware may have taken over the id between two announcements.
    const name =
      [this.#given.get(found.id), present].find(isKin) ??
      choose(usual, found, known, new Set([...others, ...this.#given.values()]));
    this.#given.set(found.id, name);
    if (found.place !== undefined) places?.set(name, found.place);
    return { name, former: this.#formerName(found, usual, name) };
  }

  release(id: string): void {
    this.#given.delete(id);
  }

  #places(): StateFile<string> {
    return this.#state.open('device-names', isText);
  }

  /** Twins that were there at the start had one name between them. One that came later had a suffix. */
  #formerName({ formerName }: Found, usual: string, name: string): string | undefined {
    if (formerName === undefined) return undefined;
    const suffix = this.#shared.has(usual) ? '' : name.slice(usual.length);
    const former = usualDeviceName(this.#backend, formerName) + suffix;
    return former === name ? undefined : former;
  }
}

/** @param known the place of each name that such hardware has had */
function choose(
  usual: string,
  { place, twins = [], suffix }: Found,
  known: ReadonlyMap<string, string>,
  taken: ReadonlySet<string | undefined>,
): string {
  const namesAt = (places: readonly (string | undefined)[]): string[] =>
    [...known].flatMap(([name, at]) => (places.includes(at) ? name : []));
  const reserved = new Set([...taken, ...namesAt(twins)]);
  // Hardware in a new place has most likely been moved, so it takes a name that is known before a new one.
  return (
    namesAt([place]).find((name) => !taken.has(name)) ??
    [usual, ...known.keys()].find((name) => !reserved.has(name)) ??
    uniqueName(usual, reserved, suffix)
  );
}
