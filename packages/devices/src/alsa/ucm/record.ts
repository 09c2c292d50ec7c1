import { closeSync, constants, ftruncateSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { logger, runtimeDir } from '@pipeloom/context';
import { messageOf, tryLock } from '@pipeloom/sys-native';

const log = logger('spa.alsa');
const VERSION = 1;

export interface Enabled {
  readonly verb: string;
  /** Devices and modifiers, in the order of their enabling. */
  readonly parts: readonly string[];
}

/**
 * A file that says what may be enabled on a card. alsa-lib forgets that with the process, while the mixer keeps it.
 * Its lock tells a program that lives from one that was killed.
 */
export class EnabledRecord {
  readonly #path: string | undefined;
  readonly #card: string;
  #fd: number | undefined;
  #isBroken = false;

  /** @param card tells it from another that had the same number before */
  constructor(number: number, card: string) {
    const folder = runtimeDir();
    this.#path = folder && join(folder, `pipeloom-ucm-${number}`);
    this.#card = card;
  }

  /** False while another program runs the card. */
  claim(): boolean {
    if (this.#fd !== undefined || !this.#path || this.#isBroken) return true;
    try {
      const fd = openSync(this.#path, constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW, 0o600);
      if (tryLock(fd)) this.#fd = fd;
      else closeSync(fd);
      return this.#fd !== undefined;
    } catch (error) {
      this.#giveUp(error);
      return true;
    }
  }

  /** What a killed program has left. */
  read(): Enabled | undefined {
    if (!this.claim() || this.#fd === undefined) return undefined;
    try {
      const [line = ''] = readFileSync(this.#path ?? '', 'utf8').split('\n');
      const { version, card, verb, parts } = JSON.parse(line) as Record<string, unknown>;
      const isOurs = version === VERSION && card === this.#card;
      return isOurs && typeof verb === 'string' && Array.isArray(parts)
        ? { verb, parts: parts.map(String) }
        : undefined;
    } catch {
      // It is empty unless a program was killed.
      return undefined;
    }
  }

  write(enabled: Enabled | undefined): void {
    if (!this.claim() || this.#fd === undefined) return;
    const line = `${JSON.stringify({ version: VERSION, card: this.#card, ...enabled })}\n`;
    try {
      // Only the first line counts, so a kill between these two loses nothing.
      ftruncateSync(this.#fd, writeSync(this.#fd, line, 0));
    } catch (error) {
      this.#giveUp(error);
    }
  }

  /** The file stays if it names something. */
  close(): void {
    if (this.#fd === undefined) return;
    if (!this.read()) rmSync(this.#path ?? '', { force: true });
    closeSync(this.#fd);
    this.#fd = undefined;
  }

  #giveUp(error: unknown): void {
    if (!this.#isBroken) log.warn(`after a crash, UCM devices would stay enabled: ${messageOf(error)}`);
    this.#isBroken = true;
  }
}
