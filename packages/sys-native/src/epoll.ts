import { addon } from './addon.js';
import { type Address, arena } from './arena.js';
import { checked } from './errors.js';

/** epoll's event bits. */
export const Poll = { In: 0x1, Out: 0x4, Error: 0x8, HangUp: 0x10, Edge: -0x80000000 } as const;

/** Gets the `Poll` bits that are set. */
export type PollHandler = (events: number) => void;

const ADD = 1;
const REMOVE = 2;
const CHANGE = 3;
const MAX_EVENTS = 256;

/** An epoll set with a handler for each descriptor. It lasts as long as its thread. */
export class Epoll {
  /** Bytes of arena that the constructor needs. */
  static readonly SCRATCH_SIZE: number = MAX_EVENTS * 8;

  readonly fd: number = checked(addon.createEpoll(), 'create an epoll set');
  readonly #handlers = new Map<number, PollHandler>();
  readonly #scratch: Address;
  #ready = 0;

  constructor(scratch: Address) {
    this.#scratch = scratch;
  }

  add(fd: number, events: number, handler: PollHandler): void {
    checked(addon.controlEpoll(this.fd, ADD, fd, events), `watch descriptor ${fd}`);
    this.#handlers.set(fd, handler);
  }

  change(fd: number, events: number): void {
    checked(addon.controlEpoll(this.fd, CHANGE, fd, events), `watch descriptor ${fd}`);
  }

  /** Call it before the descriptor closes. A handler may remove any descriptor. */
  remove(fd: number): void {
    if (!this.#handlers.delete(fd)) return;
    checked(addon.controlEpoll(this.fd, REMOVE, fd, 0), `stop watching descriptor ${fd}`);
    // The number may be in use again before the rest of this batch is handled.
    for (let slot = this.#scratch >> 2, left = this.#ready; left > 0; slot += 2, left--) {
      if (arena.i32[slot] === fd) arena.i32[slot] = -1;
    }
  }

  /** Waits up to `timeout` ms (-1: for ever) and runs the handlers. Allocates nothing. */
  dispatch(timeout: number): void {
    this.#ready = checked(addon.waitEpoll(this.fd, this.#scratch, MAX_EVENTS, timeout), 'wait for events');
    for (let index = 0, slot = this.#scratch >> 2; index < this.#ready; index++, slot += 2) {
      this.#handlers.get(arena.i32[slot] ?? -1)?.(arena.i32[slot + 1] ?? 0);
    }
    this.#ready = 0;
  }
}
