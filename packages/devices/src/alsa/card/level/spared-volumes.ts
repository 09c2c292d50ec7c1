import { isDeepStrictEqual } from 'node:util';
import type { MixerVolume, SimpleId } from '@pipeloom/alsa-native';
import { codeOf } from '@pipeloom/sys-native';
import type { CardPort, PortPath } from '../../layout/layout.js';
import { has, isSpared, type MixerUse } from './path-controls.js';

interface Spared {
  readonly volume: MixerVolume;
  readonly captures: boolean;
  /** The user's steps, and those that a change of port has put in their place. */
  moved?: { readonly from: number[]; readonly to: number[] } | undefined;
}

/**
 * Looks after the volumes that no port steers, and that so hold what the user has set in the mixer. A change of port
 * leaves them alone if it can, and what it has had to move is put back.
 */
export class SparedVolumes {
  readonly #use: MixerUse;
  readonly #refresh: () => void;
  readonly #all: Spared[] = [];

  constructor(use: MixerUse, refresh: () => void) {
    this.#use = use;
    this.#refresh = refresh;
    for (const { captures, paths } of use.ports)
      for (const [at, each] of [...paths.values()].flatMap(({ volumes }) => [...volumes.entries()]))
        if (!this.#find(each.volume, captures) && isSpared(use, each, captures, at === 0))
          this.#all.push({ volume: each.volume, captures });
  }

  select(path: PortPath, captures: boolean): void {
    this.watch(() => path.select((volume, step) => this.#mayMove(volume, step, path, captures)));
    for (const each of this.#all) if (each.captures === captures && has(path, each.volume)) putBack(each);
  }

  /** Notes what an action moves, as a UCM sequence cannot be asked to spare anything. */
  watch(action: () => void): void {
    const before = this.#all.map(stepsOf);
    try {
      action();
    } finally {
      this.#refresh();
      for (const [at, each] of this.#all.entries()) {
        const [from, to] = [before[at], stepsOf(each)];
        if (!from || !to || isDeepStrictEqual(from, to)) continue;
        each.moved = {
          from: each.moved && isDeepStrictEqual(each.moved.to, from) ? each.moved.from : from,
          to,
        };
      }
    }
  }

  /** Only while nothing plays or records. */
  restoreAll(): void {
    this.#all.forEach(putBack);
  }

  #find({ name, index }: SimpleId, captures: boolean): Spared | undefined {
    return this.#all.find(
      (each) => each.captures === captures && each.volume.name === name && each.volume.index === index,
    );
  }

  /** A spared volume moves only to shut another port that no switch has shut. */
  #mayMove(volume: MixerVolume, step: number, path: PortPath, captures: boolean): boolean {
    if (!this.#use.isSoft && !this.#find(volume, captures)) return true;
    const isOpen = ({ paths }: CardPort): boolean =>
      [...paths.values()].some(
        (other) =>
          has(other, volume) &&
          [...other.switches.filter((each) => !has(path, each)), ...(other.gates ?? [])].every((each) =>
            each.read(),
          ),
      );
    const shuts = step === volume.min && (volume.decibelsOf(step) ?? -Infinity) < 0;
    return shuts && this.#use.ports.some((port) => port.captures === captures && isOpen(port));
  }
}

/** A control that has gone must not hold up the others. */
function stepsOf({ volume }: Spared): number[] | undefined {
  try {
    return volume.read();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

/** What the user has set since then stays. */
function putBack(each: Spared): void {
  if (each.moved && isDeepStrictEqual(each.volume.read(), each.moved.to)) each.volume.write(each.moved.from);
  each.moved = undefined;
}
