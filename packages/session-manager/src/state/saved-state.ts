import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { userFolder, type Environment } from '@pipeloom/context';
import { isSavedStream, type SavedStream } from './saved-stream.js';
import { StateFile } from './state-file.js';

const SUFFIX = '.msgpack';

/** Undefined for a process that has no home. */
export function stateFolder(env: Environment): string | undefined {
  const base = userFolder(env, 'XDG_STATE_HOME', '.local/state');
  return base && join(base, 'pipeloom');
}

const isAnything = (_value: unknown): _value is unknown => true;
const isText = (value: unknown): value is string => typeof value === 'string';
const isTextList = (value: unknown): value is string[] => Array.isArray(value) && value.every(isText);

/** All that the session manager remembers from one run to the next. */
export class SavedState {
  /** By kind of default: the names that were chosen, latest first. */
  readonly defaults: StateFile<readonly string[]>;
  readonly streams: StateFile<SavedStream>;
  /** By the name of the setting: its value as JSON. */
  readonly settings: StateFile<string>;

  readonly #folder: string | undefined;
  readonly #files = new Map<string, StateFile<unknown>>();

  constructor(folder: string | undefined) {
    this.#folder = folder;
    this.defaults = this.open('defaults', isTextList);
    this.streams = this.open('streams', isSavedStream);
    this.settings = this.open('settings', isText);
  }

  /** The file of a name, which is read on first use. */
  open<Value>(name: string, isValue: (value: unknown) => value is Value): StateFile<Value> {
    const path = this.#folder && join(this.#folder, name + SUFFIX);
    const file = (this.#files.get(name) as StateFile<Value> | undefined) ?? new StateFile(path, isValue);
    this.#files.set(name, file);
    return file;
  }

  /** Every file by its name, also those that no part of this process has opened. */
  all(): ReadonlyMap<string, StateFile<unknown>> {
    const names = this.#folder !== undefined && existsSync(this.#folder) ? readdirSync(this.#folder) : [];
    for (const name of names.filter((file) => file.endsWith(SUFFIX)))
      this.open(basename(name, SUFFIX), isAnything);
    return this.#files;
  }

  async flush(): Promise<void> {
    await Promise.all([...this.#files.values()].map((file) => file.flush()));
  }
}
