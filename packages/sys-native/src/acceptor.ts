import { closeSync, openSync } from 'node:fs';
import { Poll } from './epoll.js';
import { codeOf } from './errors.js';
import { FdWatcher } from './fd-watcher.js';
import { accept } from './sockets.js';

export interface AcceptHandler {
  /** The descriptor is the handler's. It must not throw. */
  accepted(fd: number): void;
  /** A connection was turned away, as a rule for lack of descriptors. */
  refused(error: unknown): void;
}

const RETRY_MS = 100;

/**
 * Accepts the connections of a listening socket, which it does not own. It keeps one descriptor in reserve:
 * when the process has no other, that one serves to hang up on a newcomer who would otherwise wait for ever.
 */
export class Acceptor {
  readonly #listener: number;
  readonly #handler: AcceptHandler;
  readonly #watcher: FdWatcher;
  #reserve: number | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(listener: number, handler: AcceptHandler) {
    this.#listener = listener;
    this.#handler = handler;
    this.#reserve = openSync('/dev/null', 'r');
    this.#watcher = new FdWatcher(listener, Poll.In, () => this.#accept());
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#watcher.close();
    this.#dropReserve();
  }

  #accept(): void {
    let fd: number | undefined;
    try {
      fd = accept(this.#listener);
    } catch (error) {
      if (codeOf(error) !== 'ECONNABORTED') this.#refuse(error);
    }
    if (fd !== undefined) this.#handler.accepted(fd);
  }

  #refuse(error: unknown): void {
    this.#dropReserve();
    try {
      const fd = accept(this.#listener);
      if (fd !== undefined) closeSync(fd);
      this.#reserve = openSync('/dev/null', 'r');
    } catch {
      // The socket stays readable, so without a pause this would spin.
      this.#watcher.setEvents(0);
      this.#retry = setTimeout(() => this.#watcher.setEvents(Poll.In), RETRY_MS);
    }
    this.#handler.refused(error);
  }

  #dropReserve(): void {
    if (this.#reserve !== undefined) closeSync(this.#reserve);
    this.#reserve = undefined;
  }
}
