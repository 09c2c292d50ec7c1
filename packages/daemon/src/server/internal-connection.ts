import { connect, type Core } from '@pipeloom/client';
import { dictOf } from '@pipeloom/spa';
import { socketPair } from '@pipeloom/sys-native';
import type { Clients } from './clients.js';

/** The `internal` remote: the connection on which the daemon's own modules are its clients. */
export class InternalConnection {
  readonly #clients: Clients;
  #core: Core | undefined;

  constructor(clients: Clients) {
    this.#clients = clients;
  }

  async open(): Promise<Core> {
    if (this.#core?.isOpen) return this.#core;
    const [ours, theirs] = socketPair();
    this.#clients.admit(theirs, dictOf({ 'pipewire.access': 'unrestricted' }));
    this.#core = await connect({ fd: ours, props: { 'application.name': 'pipeloom modules' } });
    return this.#core;
  }

  close(): void {
    this.#core?.close();
  }
}
