import { readFileSync, renameSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { logger } from '@pipeloom/context';
import { Hooks } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { decodeEntries, encodeEntries, replaceFile } from './format.js';

const log = logger('s-state');

/** Beyond this many entries, those that were changed longest ago are dropped. */
const MAX_ENTRIES = 1000;
/** A change is written at once. Those that follow it, as when a slider is dragged, wait this long. */
const PAUSE_MS = 250;
const RETRY_MS = 5000;

/** A map that is kept in one file. Trouble with the file is logged, and the map goes on in memory. */
export class StateFile<Value> extends Hooks<{ dropped: [key: string] }> {
  /** Undefined where nothing may be written. */
  #path: string | undefined;
  readonly #entries = new Map<string, Value>();
  #isDirty = false;
  #writing: Promise<void> | undefined;
  #pause: NodeJS.Timeout | undefined;
  #lastFailure: string | undefined;

  constructor(path: string | undefined, isValue: (value: unknown) => value is Value) {
    super();
    this.#path = path;
    if (path !== undefined) this.#load(path, isValue);
  }

  get(key: string): Value | undefined {
    return this.#entries.get(key);
  }

  entries(): [string, Value][] {
    return [...this.#entries];
  }

  set(key: string, value: Value): void {
    if (isDeepStrictEqual(this.#entries.get(key), value)) return;
    this.#entries.delete(key);
    this.#entries.set(key, value);
    const [oldest = key] = this.#entries.keys();
    if (this.#entries.size > MAX_ENTRIES) this.drop(oldest);
    this.#changed();
  }

  delete(key: string): void {
    if (this.#entries.delete(key)) this.#changed();
  }

  /** Deletes an entry behind its owner's back, and so emits `dropped`. */
  drop(key: string): void {
    this.delete(key);
    this.emit('dropped', key);
  }

  /** Writes what is waiting now. Resolves with the reason if that failed. */
  async flush(): Promise<string | undefined> {
    while (this.#writing) await this.#writing;
    if (this.#isDirty) await this.#save();
    return this.#lastFailure;
  }

  #load(path: string, isValue: (value: unknown) => value is Value): void {
    try {
      const entries = decodeEntries(readFileSync(path));
      for (const [key, value] of entries) if (isValue(value)) this.#entries.set(key, value);
      if (this.#entries.size < entries.size) this.#setAside(path, 'it has entries of an unknown form');
    } catch (error) {
      if (codeOf(error) === 'EBADMSG') this.#setAside(path, messageOf(error));
      else if (codeOf(error) !== 'ENOENT') this.#leaveAlone(path, error);
    }
  }

  #setAside(path: string, cause: string): void {
    const aside = `${path}.damaged-${Date.now()}`;
    try {
      renameSync(path, aside);
      log.warn(`${path} is damaged (${cause}): it is kept as ${aside}`);
      if (this.#entries.size > 0) this.#changed();
    } catch (error) {
      this.#leaveAlone(path, error);
    }
  }

  #leaveAlone(path: string, error: unknown): void {
    this.#lastFailure = `cannot use ${path}: ${messageOf(error)}`;
    log.warn(`${this.#lastFailure}. It is left as it is, and changes are not saved`);
    this.#path = undefined;
  }

  #changed(): void {
    this.#isDirty = true;
    if (!this.#writing && !this.#pause) void this.#save();
  }

  #save(): Promise<void> {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.#writing = this.#write().then((pauseMs) => {
      this.#writing = undefined;
      this.#pause = setTimeout(() => {
        this.#pause = undefined;
        if (this.#isDirty) void this.#save();
      }, pauseMs).unref();
    });
    return this.#writing;
  }

  /** Resolves with the time to wait before the next write. */
  async #write(): Promise<number> {
    this.#isDirty = false;
    if (this.#path === undefined) return PAUSE_MS;
    try {
      await replaceFile(this.#path, encodeEntries(this.#entries));
      this.#lastFailure = undefined;
      return PAUSE_MS;
    } catch (error) {
      const failure = `cannot save ${this.#path}: ${messageOf(error)}`;
      if (failure !== this.#lastFailure) log.warn(`${failure}. The file keeps what it had`);
      this.#lastFailure = failure;
      this.#isDirty = true;
      return RETRY_MS;
    }
  }
}
