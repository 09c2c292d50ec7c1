import type { Guard } from '@pipeloom/sys-native';

const FIRST_MS = 1000;
/** What has worked for this long has recovered. */
const STEADY_MS = 60_000;

/** The pauses between the attempts at one thing that fails. They double. */
export class Backoff {
  readonly #longestMs: number;
  #pauseMs = 0;
  #triedAt = -Infinity;

  constructor(longestMs: number = STEADY_MS) {
    this.#longestMs = longestMs;
  }

  /** The pause after a failure that has just happened. */
  next(): number {
    const now = performance.now();
    this.#pauseMs = now - this.#triedAt > STEADY_MS ? FIRST_MS : Math.min(2 * this.#pauseMs, this.#longestMs);
    this.#triedAt = now + this.#pauseMs;
    return this.#pauseMs;
  }
}

/** Tries one thing again after each failure. While all is well it has no timer. */
export class Retry {
  /** What has gone wrong since the last attempt. */
  readonly faults: Set<string> = new Set();
  readonly #guard: Guard;
  readonly #attempt: () => unknown;
  readonly #backoff = new Backoff();
  #cancel: (() => void) | undefined;

  constructor(guard: Guard, attempt: () => unknown) {
    this.#guard = guard;
    this.#attempt = attempt;
  }

  schedule(fault?: string): void {
    if (fault !== undefined) this.faults.add(fault);
    this.#cancel ??= this.#guard.after(this.#backoff.next(), () => {
      this.cancel();
      return this.#attempt();
    });
  }

  cancel(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.faults.clear();
  }
}
