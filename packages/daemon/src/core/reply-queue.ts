import { enforce, Limits } from '../limits.js';

/**
 * Keeps a client's `sync` and `enumParams` from overtaking its earlier calls that take effect later, as in
 * another client. Its other messages are still read, so two clients cannot wait for each other.
 */
export class ReplyQueue {
  #tail: Promise<void> = Promise.resolve();
  #waiting = 0;
  readonly #failed: (error: unknown) => void;

  /** @param failed gets what a reply throws that has had to wait */
  constructor(failed: (error: unknown) => void) {
    this.#failed = failed;
  }

  /** Later replies wait for `effect`, though not for ever. */
  holdFor(effect: Promise<unknown>): void {
    const bounded = new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, Limits.patienceMs).unref();
      const done = (): void => resolve(clearTimeout(timer));
      effect.then(done, done);
    });
    this.#append(() => bounded);
  }

  reply(send: () => void): void {
    if (this.#waiting === 0) return send();
    enforce(this.#waiting, Limits.objectsPerClient, 'calls that wait for their replies');
    this.#append(send);
  }

  #append(step: () => void | Promise<void>): void {
    this.#waiting++;
    this.#tail = this.#tail
      .then(step)
      .catch(this.#failed)
      .then(() => void this.#waiting--);
  }
}
