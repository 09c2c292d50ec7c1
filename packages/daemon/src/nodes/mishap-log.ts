import { logger } from '@pipeloom/context';

const log = logger('pw.context');
const INTERVAL_MS = 2000;

/** Logs what can happen to one node in every cycle, without filling the log. */
export class MishapLog {
  #lastAt = -Infinity;
  #skipped = 0;

  warn(message: string): void {
    const now = performance.now();
    if (now - this.#lastAt < INTERVAL_MS) return void this.#skipped++;
    log.warn(this.#skipped ? `${message}, and ${this.#skipped} times since the last report` : message);
    this.#lastAt = now;
    this.#skipped = 0;
  }
}
