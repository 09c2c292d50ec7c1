import { FIRST_CLIENT_INDEX } from '../limits.js';
import { Client, type ClientHost } from './client.js';
import type { Peer } from './peer.js';
import { PropertyReview } from './property-review.js';
import type { Subscriptions } from './subscriptions.js';

type Service = Pick<ClientHost, 'settingsFor' | 'serve'>;

/** Makes the clients of all listeners, and lists those that have said their name. */
export class ClientTable {
  readonly #subscriptions: Subscriptions;
  readonly #service: Service;
  readonly #named = new Map<number, Client>();
  readonly #review = new PropertyReview();
  #nextIndex = FIRST_CLIENT_INDEX;

  constructor(subscriptions: Subscriptions, service: Service) {
    this.#subscriptions = subscriptions;
    this.#service = service;
  }

  get(index: number): Client | undefined {
    return this.#named.get(index);
  }

  all(): Client[] {
    return [...this.#named.values()];
  }

  /** The client owns `fd` from here on. */
  accept(fd: number, peer: Peer, onClose: (client: Client) => void): Client {
    return new Client(this.#nextIndex++, fd, peer, {
      ...this.#service,
      problemsOf: (sent, restricted) => this.#review.problemsOf(sent, restricted),
      described: (client) => {
        const type = this.#named.has(client.index) ? 'change' : 'new';
        this.#named.set(client.index, client);
        this.#subscriptions.announce('client', type, client.index);
      },
      closed: (client) => {
        this.#subscriptions.forget(client);
        if (this.#named.delete(client.index)) this.#subscriptions.announce('client', 'remove', client.index);
        onClose(client);
      },
    });
  }
}
