import { propertyProblems } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { CLIENT_SCOPES, STREAMS_OWN } from '../config/keys.js';
import { acceptedProps, isDescriptive, isMissed } from './proplist.js';

/** What all clients together may cost in a minute, however often they connect. */
const PER_MINUTE = { judged: 128, messages: 16 } as const;
const REMEMBERED = 1024;
const REMEMBERED_LETTERS = 200;

/** Finds the properties of clients and their streams that have no effect. It speaks of each one once. */
export class PropertyReview {
  readonly #seen = new Set<string>();
  #left: { judged: number; messages: number } = { ...PER_MINUTE };
  #since = -Infinity;

  /** What ordinary programs send only describes them, and is not looked up. */
  problemsOf(sent: Dict, restricted: boolean, nowMs: number = performance.now()): string[] {
    if (nowMs - this.#since >= 60_000) [this.#since, this.#left] = [nowMs, { ...PER_MINUTE }];
    const left = this.#left;
    const messages: string[] = [];
    for (const [key, value] of sent) {
      if (left.judged === 0 || left.messages === 0) break;
      if (isDescriptive(key) || !this.#isNew(`${restricted} ${key}=${value}`)) continue;
      left.judged--;
      const message = problemOf(key, value, restricted);
      if (message === undefined) continue;
      left.messages--;
      messages.push(message);
    }
    return messages;
  }

  #isNew(text: string): boolean {
    // A slice would keep the whole text alive.
    const mark = Buffer.from(text.slice(0, REMEMBERED_LETTERS)).toString();
    if (this.#seen.has(mark)) return false;
    if (this.#seen.size >= REMEMBERED) this.#seen.clear();
    this.#seen.add(mark);
    return true;
  }
}

function problemOf(key: string, value: string, restricted: boolean): string | undefined {
  // No key that means anything is as long, and the search for a near one takes time.
  if (key.length > REMEMBERED_LETTERS) return undefined;
  const reason = STREAMS_OWN.get(key);
  if (reason) return `${key} has no effect on the streams of Pulse clients: ${reason}`;
  const one = new Map([[key, value]]);
  if (acceptedProps(one, restricted).size > 0) return propertyProblems(one, CLIENT_SCOPES)[0];
  if (!isMissed(key, value)) return undefined;
  return `${key} has no effect: ${acceptedProps(one, false).size > 0 ? 'a restricted' : 'a Pulse'} client may not set it`;
}
