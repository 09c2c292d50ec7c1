import { type Connection, Core, CORE_ID } from '@pipeloom/protocol';
import { Limits } from '../limits.js';

/** The pings that one client has yet to answer. */
export class RoundTrips {
  readonly #connection: Connection;
  /** By sequence number, oldest first. */
  readonly #open = new Map<number, { readonly since: number; readonly resolve: () => void }>();

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** False while it has left a ping unanswered for long. Nothing of another client then waits for it. */
  get responsive(): boolean {
    const [oldest] = this.#open.values();
    return !oldest || performance.now() - oldest.since < Limits.patienceMs;
  }

  /** Resolves on the answer, or when the client has gone. */
  begin(resourceId: number): Promise<void> {
    if (!this.#connection.isOpen) return Promise.resolve();
    const seq = this.#connection.nextSeq;
    this.#connection.send(CORE_ID, Core.events.ping, { id: resourceId, seq });
    return new Promise((resolve) => this.#open.set(seq, { since: performance.now(), resolve }));
  }

  end(seq: number): void {
    this.#open.get(seq)?.resolve();
    this.#open.delete(seq);
  }

  close(): void {
    for (const seq of this.#open.keys()) this.end(seq);
  }
}
