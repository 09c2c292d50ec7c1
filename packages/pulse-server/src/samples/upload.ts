import { silenceByte } from '@pipeloom/dsp';
import type { Channel, Client } from '../clients/client.js';
import type { Sample, SampleCache } from './cache.js';

/** A sample on its way in. */
export class Upload implements Channel {
  readonly channel: number;
  readonly #client: Client;
  readonly #cache: SampleCache;
  readonly #sample: Omit<Sample, 'index'>;
  readonly #release: () => void;
  #filled = 0;

  constructor(client: Client, cache: SampleCache, sample: Omit<Sample, 'index' | 'bytes'>, length: number) {
    this.#client = client;
    this.#cache = cache;
    this.channel = client.newChannel();
    this.#release = cache.reserve(length);
    this.#sample = { ...sample, bytes: new Uint8Array(length).fill(silenceByte(sample.format.format)) };
    client.channels.set(this.channel, this);
  }

  write(bytes: Uint8Array, start: number, end: number): void {
    const piece = bytes.subarray(start, Math.min(end, start + this.#sample.bytes.length - this.#filled));
    this.#sample.bytes.set(piece, this.#filled);
    this.#filled += piece.length;
  }

  finish(): void {
    this.close();
    this.#cache.store(this.#sample);
  }

  close(): void {
    if (this.#client.channels.delete(this.channel)) this.#release();
  }
}
