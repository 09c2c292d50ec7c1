import type { Resource } from '../core/resource.js';

const SEQ_MASK = 0x3fffffff;

/** Finds out whether a client has accepted messages. It says nothing unless it refuses one. */
export class Verdicts {
  readonly #resource: Resource;
  /** By the sequence number of each watched message: its error, once there is one. */
  readonly #errors = new Map<number, Error | undefined>();
  #uncollected: number[] = [];

  constructor(resource: Resource) {
    this.#resource = resource;
    resource.hooks.on('refused', (seq, error) => {
      if (this.#errors.has(seq & SEQ_MASK)) this.#errors.set(seq & SEQ_MASK, error);
    });
  }

  /** Watches the message that is sent next. */
  watchNext(): void {
    const seq = this.#resource.client.connection.nextSeq & SEQ_MASK;
    this.#errors.set(seq, undefined);
    this.#uncollected.push(seq);
  }

  /** Makes a round trip, and rejects with the first error among the messages watched since the last call. */
  async collect(): Promise<void> {
    const watched = this.#uncollected;
    this.#uncollected = [];
    await this.#resource.roundTrip();
    const error = watched.map((seq) => this.#errors.get(seq)).find(Boolean);
    for (const seq of watched) this.#errors.delete(seq);
    if (error) throw error;
  }
}
