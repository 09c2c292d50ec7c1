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

/** The contents of one Metadata object, in the order in which they were first set. */
export class MetadataStore {
  readonly #entries = new Map<string, MetadataEntry>();

  get(subject: number, key: string): string | undefined {
    return this.#entries.get(`${subject} ${key}`)?.value;
  }

  entries(): MetadataEntry[] {
    return [...this.#entries.values()];
  }

  /** Returns the change as others should hear of it, or undefined if it changes nothing. */
  apply({ subject, key, type, value }: MetadataChange): MetadataChange | undefined {
    if (key === null) {
      const gone = this.entries().filter((entry) => entry.subject === subject);
      for (const entry of gone) this.#entries.delete(`${subject} ${entry.key}`);
      return gone.length > 0 ? { subject, key, type: null, value: null } : undefined;
    }
    const name = `${subject} ${key}`;
    if (value === null) return this.#entries.delete(name) ? { subject, key, type: null, value } : undefined;
    const old = this.#entries.get(name);
    const entry = { subject, key, type: type ?? old?.type ?? null, value };
    if (old?.value === value && old.type === entry.type) return undefined;
    this.#entries.set(name, entry);
    return entry;
  }
}
