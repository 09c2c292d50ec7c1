import { Pcm, UseCaseManager } from '@pipeloom/alsa-native';

const held = new Map<string, CardFiles>();

/**
 * The UCM files of one card. They can define PCMs and mixers of their own, whose names work only behind a prefix that is
 * new at each opening. So names are handed out without it, and get it back when they are used.
 */
export class CardFiles {
  readonly manager: UseCaseManager;
  readonly #card: string;
  readonly #prefix: string;

  /**
   * @param card its number or id
   * @param showsSplits has the files name the hardware behind each split PCM. Such files are only for reading
   */
  constructor(card: string, showsSplits: boolean = false) {
    this.manager = new UseCaseManager(`${showsSplits ? '<<<SplitPCM=1>>>' : ''}hw:${card}`);
    this.#card = card;
    const prefix = this.manager.get('_alibpref') ?? '';
    // Files that define nothing have a prefix too, but their names go without it. Every card has this name.
    this.#prefix = this.manager.get('=PlaybackCTL')?.startsWith(prefix) ? prefix : '';
    if (!showsSplits && !held.has(card)) held.set(card, this);
  }

  value(identifier: string): string | undefined {
    const value = this.manager.get(identifier);
    return value?.startsWith(this.#prefix) ? value.slice(this.#prefix.length) : value;
  }

  /** The name by which alsa-lib finds a PCM or mixer of these files, until they are closed. */
  privateName(name: string): string {
    return this.#prefix + name;
  }

  close(): void {
    if (held.get(this.#card) === this) held.delete(this.#card);
    this.manager.close();
  }
}

/** Opens a PCM that a card's UCM files name, whether or not a device has that card open. */
export function openUcmPcm(card: string, path: string, captures: boolean, mayMap: boolean): Pcm {
  const shared = held.get(card);
  const files = shared ?? new CardFiles(card);
  try {
    return new Pcm(files.privateName(path), captures, mayMap);
  } finally {
    if (!shared) files.close();
  }
}
