/** Sets of values by key, each in the order of arrival. An empty set takes no room. */
export class Groups<Key, Value> {
  readonly #groups = new Map<Key, Set<Value>>();

  get(key: Key): Value[] {
    return [...(this.#groups.get(key) ?? [])];
  }

  add(key: Key, value: Value): void {
    this.#groups.set(key, (this.#groups.get(key) ?? new Set<Value>()).add(value));
  }

  delete(key: Key, value: Value): void {
    const group = this.#groups.get(key);
    if (group?.delete(value) && group.size === 0) this.#groups.delete(key);
  }
}
