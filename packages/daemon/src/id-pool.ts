/**
 * Hands out small ids, the one freed last first. For memory ids that order is part of the protocol:
 * libpipewire counts along, and refuses a block whose id it did not expect.
 */
export class IdPool {
  readonly #free: number[] = [];
  #next = 0;

  get used(): number {
    return this.#next - this.#free.length;
  }

  take(): number {
    return this.#free.pop() ?? this.#next++;
  }

  give(id: number): void {
    this.#free.push(id);
  }
}
