import type { AudioFormat, Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { Limits } from '../limits.js';
import type { Announce } from '../remote/announcer.js';
import { notFound } from '../remote/catalog.js';

export interface Sample {
  readonly index: number;
  readonly name: string;
  readonly format: AudioFormat;
  readonly props: Dict;
  readonly bytes: Uint8Array;
}

/** The sounds that clients have uploaded, by name. */
export class SampleCache {
  /** Of all samples, and of the uploads that are under way. */
  bytes = 0;
  /** How many are being played. */
  playing = 0;
  readonly #samples = new Map<string, Sample>();
  readonly #announce: Announce;
  #nextIndex = 0;

  constructor(announce: Announce) {
    this.#announce = announce;
  }

  all(): Sample[] {
    return [...this.#samples.values()];
  }

  require(index: number, name: string | undefined): Sample {
    return (
      (name === undefined ? this.all().find((sample) => sample.index === index) : this.#samples.get(name)) ??
      notFound('sample', name ?? index)
    );
  }

  /** Takes room for an upload, until the returned function is called. */
  reserve(bytes: number): () => void {
    if (bytes > Limits.sampleBytes)
      throw new SystemError('E2BIG', `a sample may have ${Limits.sampleBytes} bytes`);
    if (this.bytes + bytes > Limits.sampleCacheBytes)
      throw new SystemError('E2BIG', `the sample cache holds ${Limits.sampleCacheBytes} bytes`);
    this.bytes += bytes;
    return () => void (this.bytes -= bytes);
  }

  /** Replaces a sample of the same name. */
  store(sample: Omit<Sample, 'index'>): void {
    const old = this.#samples.get(sample.name);
    if (!old && this.#samples.size >= Limits.samples)
      throw new SystemError('E2BIG', `the cache holds ${Limits.samples} samples`);
    const index = old?.index ?? this.#nextIndex++;
    this.bytes += sample.bytes.length - (old?.bytes.length ?? 0);
    this.#samples.set(sample.name, { ...sample, index });
    this.#announce('sample', old ? 'change' : 'new', index);
  }

  remove({ name, index, bytes }: Sample): void {
    this.#samples.delete(name);
    this.bytes -= bytes.length;
    this.#announce('sample', 'remove', index);
  }
}
