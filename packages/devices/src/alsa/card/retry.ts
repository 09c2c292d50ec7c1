import { logger } from '@pipeloom/context';
import { codeOf, type Guard, messageOf } from '@pipeloom/sys-native';

const log = logger('spa.alsa');
const FIRST_MS = 100;
const LONGEST_MS = 5000;

/** Runs something again after it has failed, less and less often, and says each cause once. */
export class Retry {
  readonly #guard: Guard;
  readonly #action: () => unknown;
  readonly #told = new Set<string>();
  #wait = FIRST_MS;
  #cancel: (() => void) | undefined;

  constructor(guard: Guard, action: () => unknown) {
    this.#guard = guard;
    this.#action = action;
  }

  get isPending(): boolean {
    return this.#cancel !== undefined;
  }

  failed(error: unknown, consequence: string): void {
    const cause = messageOf(error);
    // A card that is being unplugged fails in any call, and its descriptor says so next.
    const level = codeOf(error) === 'ENODEV' && this.#wait === FIRST_MS ? 'info' : 'warn';
    if (!this.#told.has(cause)) log[level](`${cause}; ${consequence}`);
    if (level === 'warn') this.#told.add(cause);
    if (this.#cancel) return;
    this.#cancel = this.#guard.after(this.#wait, () => {
      this.#cancel = undefined;
      this.#wait = Math.min(2 * this.#wait, LONGEST_MS);
      return this.#action();
    });
  }

  /** The next failure is a new one. */
  succeeded(): void {
    this.#told.clear();
    this.#wait = FIRST_MS;
  }
}
