interface Range {
  start: number;
  end: number;
}

/** Hands out parts of a range, lowest first, and joins neighbours that come back. */
export class FreeList {
  /** In rising order. No two touch. */
  readonly #free: Range[];

  constructor(start: number, end: number) {
    this.#free = [{ start, end }];
  }

  /** Returns the start of `size` units, or undefined when no gap is large enough. */
  take(size: number): number | undefined {
    const range = this.#free.find(({ start, end }) => end - start >= size);
    if (!range) return undefined;
    range.start += size;
    if (range.start === range.end) this.#free.splice(this.#free.indexOf(range), 1);
    return range.start - size;
  }

  give(start: number, size: number): void {
    const later = this.#free.findIndex((range) => range.start > start);
    const index = later < 0 ? this.#free.length : later;
    const before = this.#free[index - 1];
    const after = this.#free[index];
    const end = after?.start === start + size ? after.end : start + size;
    if (end !== start + size) this.#free.splice(index, 1);
    if (before?.end === start) before.end = end;
    else this.#free.splice(index, 0, { start, end });
  }
}
