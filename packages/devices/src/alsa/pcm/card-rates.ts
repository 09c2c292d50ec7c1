// Some cards have one clock for all their PCMs, though each PCM offers every rate. Control thread only.

export interface RateUser {
  readonly card: string;
  /** Undefined while its PCM is closed. */
  rate(): number | undefined;
  /** Another PCM of its card has been opened. */
  siblingOpened(): void;
}

const users = new Set<RateUser>();

/** Returns what ends that. */
export function joinCard(user: RateUser): () => void {
  users.add(user);
  return () => users.delete(user);
}

/** The rate at which another PCM of the card is open. */
export function rateOfSiblings(user: RateUser): number | undefined {
  return siblingsOf(user)
    .map((sibling) => sibling.rate())
    .find((rate) => rate !== undefined);
}

export function tellSiblings(user: RateUser): void {
  for (const sibling of siblingsOf(user)) sibling.siblingOpened();
}

function siblingsOf(user: RateUser): RateUser[] {
  return [...users].filter((other) => other !== user && other.card === user.card);
}
