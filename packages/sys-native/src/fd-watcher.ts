import { addon } from './addon.js';
import { Epoll, type PollHandler } from './epoll.js';
import { SystemError } from './errors.js';
import { Mapping } from './mapping.js';

/** One epoll set on Node's event loop serves all watchers, so that one wake-up handles all that is ready. */
class LoopBridge {
  readonly epoll = new Epoll(Mapping.allocate(Epoll.SCRATCH_SIZE).address);
  readonly #keepAlive: (keepAlive: boolean) => void;
  #holders = 0;

  constructor() {
    const result = addon.watchOnLoop(this.epoll.fd, () => this.epoll.dispatch(0));
    if (typeof result === 'number') throw SystemError.fromResult(result);
    this.#keepAlive = result;
  }

  hold(change: 1 | -1): void {
    this.#holders += change;
    this.#keepAlive(this.#holders > 0);
  }
}

let shared: LoopBridge | undefined;

/** Calls a handler from Node's event loop while a descriptor is ready. It does not own the descriptor. */
export class FdWatcher {
  readonly #bridge = (shared ??= new LoopBridge());
  readonly #fd: number;
  #events: number;
  #holding = false;
  #closed = false;

  /** @param events `Poll` bits. Errors and hang-ups are always reported. */
  constructor(fd: number, events: number, handler: PollHandler) {
    this.#fd = fd;
    this.#events = events;
    this.#bridge.epoll.add(fd, events, handler);
    this.keepAlive(true);
  }

  setEvents(events: number): void {
    if (this.#closed || events === this.#events) return;
    this.#events = events;
    this.#bridge.epoll.change(this.#fd, events);
  }

  /** Whether this watcher keeps the process running. At first it does. */
  keepAlive(holding: boolean): void {
    if (this.#closed || holding === this.#holding) return;
    this.#holding = holding;
    this.#bridge.hold(holding ? 1 : -1);
  }

  /** Call it before the descriptor closes. */
  close(): void {
    if (this.#closed) return;
    this.keepAlive(false);
    this.#closed = true;
    this.#bridge.epoll.remove(this.#fd);
  }
}
