import { connect, type Core } from '@pipeloom/client';
import { dictOf } from '@pipeloom/spa';
import { socketPair } from '@pipeloom/sys-native';
import type { Daemon } from '../daemon.js';
import { admit } from './listener.js';

/** The `internal` remote: the connection on which the daemon's own modules are its clients. */
export class InternalConnection {
  readonly #daemon: Daemon;
  #core: Core | undefined;

  constructor(daemon: Daemon) {
    this.#daemon = daemon;
  }

  async open(): Promise<Core> {
    if (this.#core?.isOpen) return this.#core;
    const [ours, theirs] = socketPair();
    admit(this.#daemon, theirs, dictOf({ 'pipewire.access': 'unrestricted' }));
    this.#core = await connect({ fd: ours, props: { 'application.name': 'pipeloom modules' } });
    return this.#core;
  }

  close(): void {
    this.#core?.close();
  }
}
