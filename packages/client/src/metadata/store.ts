import type { Args, Metadata } from '@pipeloom/protocol';

/** A null value removes the key, and a null key removes all keys of the subject. */
export type MetadataChange = Args<typeof Metadata.events.property>;

export interface MetadataEntry {
  /** The id of the global that it is about. 0 is the daemon as a whole. */
  readonly subject: number;
  readonly key: string;
  readonly type: string | null;
  readonly value: string;
}

/** The contents of one Metadata object: by subject, and in the order in which they were first set. */
export class MetadataStore {
  readonly #subjects = new Map<number, Map<string, MetadataEntry>>();

  get(subject: number, key: string): string | undefined {
    return this.#subjects.get(subject)?.get(key)?.value;
  }

  entries(): MetadataEntry[] {
    return [...this.#subjects.values()].flatMap((entries) => [...entries.values()]);
  }

  /** Returns the change as others should hear of it, or undefined if it changes nothing. */
  apply({ subject, key, type, value }: MetadataChange): MetadataChange | undefined {
    const removal = { subject, key, type: null, value: null };
    if (key === null) return this.#subjects.delete(subject) ? removal : undefined;
    const entries = this.#subjects.get(subject) ?? new Map<string, MetadataEntry>();
    const old = entries.get(key);
    if (value === null) {
      entries.delete(key);
      if (entries.size === 0) this.#subjects.delete(subject);
      return old && removal;
    }
    const entry = { subject, key, type: type ?? old?.type ?? null, value };
    if (old?.value === value && old.type === entry.type) return undefined;
    this.#subjects.set(subject, entries.set(key, entry));
    return entry;
  }
}
