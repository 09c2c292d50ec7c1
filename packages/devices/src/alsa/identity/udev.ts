// What udev's rules have made of a card, read from the files of its database.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { logger } from '@pipeloom/context';
import type { Guard } from '@pipeloom/sys-native';
import type { CardFacts } from './facts.js';
import { ifThere, readText } from './sysfs.js';

const log = logger('s-monitors');
const PATIENCE_MS = 5000;
const POLL_MS = 50;

/** One plugging of a card. Another that gets the same number has another control file. */
interface Visit {
  readonly controlFile: number | undefined;
  isAwaited: boolean;
  facts: CardFacts | undefined;
}

export class UdevDatabase {
  readonly #root: string;
  readonly #folder: string;
  readonly #guard: Guard;
  readonly #finished: () => void;
  readonly #visits = new Map<number, Visit>();

  /** @param finished called when a card that was `pending` no longer is */
  constructor(root: string, guard: Guard, finished: () => void) {
    this.#root = root;
    this.#folder = join(root, 'run/udev/data');
    this.#guard = guard;
    this.#finished = finished;
  }

  /** Undefined where there is no udev, or it has taken too long. A card is `pending` only once. */
  factsOf(card: number): CardFacts | 'pending' | undefined {
    const control = ifThere(() => statSync(join(this.#root, `dev/snd/controlC${card}`)));
    let visit = this.#visits.get(card);
    if (!visit || visit.controlFile !== control?.ino) {
      visit = { controlFile: control?.ino, isAwaited: false, facts: undefined };
      this.#visits.set(card, visit);
      if (existsSync(this.#folder)) this.#await(card, visit, control?.mtimeMs ?? 0);
    }
    if (visit.isAwaited) return 'pending';
    // While udev runs its rules again, what they said before holds.
    return (visit.facts = this.#read(card) ?? visit.facts);
  }

  /** Forgets all other cards. */
  keep(cards: readonly number[]): void {
    for (const card of this.#visits.keys()) if (!cards.includes(card)) this.#visits.delete(card);
  }

  #await(card: number, visit: Visit, madeAt: number): void {
    // udev finishes with the control file first. An older entry is that of the card which had the number before.
    const isDone = (): boolean =>
      (ifThere(() => statSync(join(this.#folder, entryName(card))).mtimeMs) ?? -1) >= madeAt &&
      this.#read(card) !== undefined;
    if (isDone()) return;
    visit.isAwaited = true;
    const finish = (): void => {
      for (const cancel of timers) cancel();
      visit.isAwaited = false;
      this.#finished();
    };
    const timers = [
      this.#guard.every(POLL_MS, () => (isDone() || this.#visits.get(card) !== visit) && finish()),
      this.#guard.after(PATIENCE_MS, () => {
        log.warn(
          `udev has not finished with card ${card} after ${PATIENCE_MS / 1000} s; it is named without waiting`,
        );
        finish();
      }),
    ];
  }

  #read(card: number): CardFacts | undefined {
    const entry = readText(this.#folder, entryName(card)) ?? '';
    const values = new Map([...entry.matchAll(/^E:([^=\n]+)=(.+)/gm)].map(([, key, value]) => [key, value]));
    if (!values.has('SOUND_INITIALIZED')) return undefined;
    const nameOf = (key: string): string | undefined =>
      values.get(`${key}_FROM_DATABASE`) ?? unescape(values.get(`${key}_ENC`)) ?? values.get(key);
    return {
      bus: values.get('ID_BUS'),
      busId: values.get('ID_ID'),
      busPath: values.get('ID_PATH'),
      serial: values.get('ID_SERIAL'),
      vendorId: values.get('ID_VENDOR_ID'),
      productId: values.get('ID_MODEL_ID'),
      vendor: nameOf('ID_VENDOR'),
      product: nameOf('ID_MODEL'),
      formFactor: values.get('SOUND_FORM_FACTOR'),
      deviceClass: values.get('SOUND_CLASS'),
      name: values.get('ACP_NAME'),
      profileSet: values.get('ACP_PROFILE_SET'),
      isIgnored: values.has('ACP_IGNORE'),
      pluggedAt: /^I:(\d+)/m.exec(entry)?.[1],
    };
  }
}

function entryName(card: number): string {
  return `+sound:card${card}`;
}

/** Each `\xNN` is one byte of UTF-8. */
function unescape(text: string | undefined): string | undefined {
  return text?.replace(/(\\x[\da-f]{2})+/gi, (run) =>
    Buffer.from(run.replaceAll('\\x', ''), 'hex').toString(),
  );
}
