// Looks at a card's PCMs, and opens each as seldom as it can. It sets no parameters, so nothing is heard.
import { Pcm } from '@pipeloom/alsa-native';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { ALSA_FORMATS } from '../formats.js';
import type { Mapping } from '../layout/layout.js';
import { isPassing } from '../passing.js';
import type { Pcms } from './mappings.js';

export class PcmProbe implements Pcms {
  readonly #rate: number;
  /** The cause for each PCM that does not open. */
  readonly #refused = new Map<string, string>();
  readonly #together = new Map<string, boolean>();
  /** Mappings of one PCM follow each other, so the last one stays open. */
  #last: { readonly key: string; readonly pcm: Pcm } | undefined;

  /** @param rate at which channels are counted, where a PCM has it */
  constructor(rate: number) {
    this.#rate = rate;
  }

  look(path: string, captures: boolean, counts: readonly number[]): ReturnType<Pcms['look']> {
    const pcm = this.#open(path, captures);
    if (typeof pcm === 'string') return pcm;
    const rate = pcm.supports({ rate: this.#rate }) ? this.#rate : undefined;
    const channels = counts.find(
      (count) =>
        pcm.supports({ channels: count, rate }) &&
        [...ALSA_FORMATS.values()].some((format) => pcm.supports({ channels: count, rate, format })),
    );
    if (channels) return { channels, pcm: pcm.device() };
    return `${path} takes no ${counts.length > 1 ? 'known format' : `${counts.join()} channels in a known format`}`;
  }

  openTogether(mappings: readonly Mapping[]): boolean {
    // An output and an input conflict by their hardware, whatever name leads to it. Two outputs may be subdevices.
    const isDuplex = mappings.length === 2 && mappings[0]?.captures !== mappings[1]?.captures;
    const key = mappings
      .map(({ pcm, path, captures }) => `${captures} ${isDuplex ? (pcm ?? path) : path}`)
      .join(' ');
    const known = this.#together.get(key) ?? this.#tryTogether(mappings);
    this.#together.set(key, known);
    return known;
  }

  close(): void {
    this.#last?.pcm.close();
    this.#last = undefined;
  }

  #open(path: string, captures: boolean): Pcm | string {
    const key = `${captures} ${path}`;
    if (this.#last?.key === key) return this.#last.pcm;
    const cause = this.#refused.get(key);
    if (cause) return cause;
    this.close();
    try {
      this.#last = { key, pcm: new Pcm(path, captures) };
      return this.#last.pcm;
    } catch (error) {
      if (codeOf(error) === undefined || isPassing(error)) throw error;
      this.#refused.set(key, messageOf(error));
      return messageOf(error);
    }
  }

  #tryTogether(mappings: readonly Mapping[]): boolean {
    this.close();
    const open: Pcm[] = [];
    try {
      for (const { path, captures } of mappings) open.push(new Pcm(path, captures));
      return true;
    } catch (error) {
      const code = codeOf(error);
      // Each has opened alone, so one that is busy after the first is so because of those before it.
      const isOurDoing = open.length > 0 && (code === 'EBUSY' || code === 'EAGAIN');
      if (code === undefined || (isPassing(error) && !isOurDoing)) throw error;
      return false;
    } finally {
      for (const pcm of open) pcm.close();
    }
  }
}
