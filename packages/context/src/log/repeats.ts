/** Longer than the longest pause between two attempts at something that has failed. */
const MEMORY_MS = 150_000;

/** Lets a fault be said once, although what has it is tried again and again. */
export class Repeats {
  /** When each line last came up. */
  readonly #times = new Map<string, number>();

  /** False for a line that has come up a short while ago. */
  isNew(line: string): boolean {
    const now = performance.now();
    for (const [old, time] of this.#times) if (now - time > MEMORY_MS) this.#times.delete(old);
    const isNew = !this.#times.has(line);
    this.#times.set(line, now);
    return isNew;
  }
}
