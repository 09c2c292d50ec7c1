import { Metadata } from '@pipeloom/protocol';
import { dictOf, Hooks, type DictInit } from '@pipeloom/spa';
import type { Core } from '../core/core.js';
import { implemented, type Implemented, type Proxy } from '../core/proxy.js';
import { MetadataStore, type MetadataChange, type MetadataEntry } from './store.js';

export interface ExportedMetadataEvents {
  /** Another client has changed something, or the daemon has cleared a subject that is gone. */
  changed: [change: MetadataChange];
}

/** A Metadata object that lives in this process. It is a global for as long as the connection lasts. */
export class ExportedMetadata extends Hooks<ExportedMetadataEvents> {
  readonly proxy: Proxy<Implemented<typeof Metadata>>;
  readonly #store = new MetadataStore();

  constructor(core: Core, name: string, props?: DictInit) {
    super();
    this.proxy = core.createObject(
      'metadata',
      implemented(Metadata),
      dictOf(props, { 'metadata.name': name }),
    );
    this.proxy.hooks.on('bound', (id) => {
      core.exportedIds.add(id);
      this.proxy.hooks.on('closed', () => core.exportedIds.delete(id));
    });
    this.proxy.listen({
      addListener: () => this.entries().forEach((entry) => this.proxy.call('property', entry)),
      setProperty: (change) => this.#receive(change),
      clear: () =>
        this.entries().forEach(({ subject }) =>
          this.#receive({ subject, key: null, type: null, value: null }),
        ),
    });
  }

  get(subject: number, key: string): string | undefined {
    return this.#store.get(subject, key);
  }

  entries(): MetadataEntry[] {
    return this.#store.entries();
  }

  /** Sets a value, or removes it with null. This emits no `changed`. */
  set(subject: number, key: string | null, value: string | null, type: string | null = null): void {
    this.#apply({ subject, key, type, value });
  }

  close(): void {
    this.proxy.destroy();
  }

  #receive(request: MetadataChange): void {
    const change = this.#apply(request);
    if (change) this.emit('changed', change);
  }

  #apply(request: MetadataChange): MetadataChange | undefined {
    const change = this.#store.apply(request);
    if (change) this.proxy.call('property', change);
    return change;
  }
}
