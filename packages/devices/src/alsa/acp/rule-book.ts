// Finds the rules of a name: in a file, or else among the built-in ones. No fault in a file costs the card.
import { dirname } from 'node:path';
import { type Environment, formatProblem } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import { builtInPath, plainPath } from './built-in/paths.js';
import { builtInSet } from './built-in/set.js';
import { findFile, foldersOf, type Shelf } from './format/folders.js';
import { parsePath } from './format/path-file.js';
import type { Reader, TextFile } from './format/sections.js';
import { parseProfileSet } from './format/set-file.js';
import { PORT_LABELS } from './labels.js';
import type { PathName, PathRules, ProfileSet, Voice } from './rules.js';

export const DEFAULT_SET = 'default.conf';

export class RuleBook {
  readonly #env: Environment;
  readonly #voice: Voice;

  constructor(env: Environment, voice: Voice) {
    this.#env = env;
    this.#voice = voice;
  }

  /** Undefined, after a warning, if the set cannot be used. */
  namedSet(name: string): ProfileSet | undefined {
    const instead = 'the card gets the default profiles';
    const set = this.#load('profile-sets', name, parseProfileSet, instead);
    if (set === 'missing')
      this.#voice.warn(`the profile set ${this.#absence('profile-sets', name)}; ${instead}`);
    return typeof set === 'string' ? undefined : set;
  }

  defaultSet(): ProfileSet {
    const set = this.#load('profile-sets', DEFAULT_SET, parseProfileSet, 'the built-in profiles are used');
    if (set === 'missing')
      this.#voice.explain(`there is no ${DEFAULT_SET}, so the built-in profiles are used`);
    return typeof set === 'string' ? builtInSet() : set;
  }

  path({ name, position }: PathName): PathRules | undefined {
    const builtIn = builtInPath(name);
    const instead = builtIn ? `the built-in rules for ${name} are used` : `the card has no port ${name}`;
    const path = this.#load('paths', `${name}.conf`, parsePath, instead);
    if (path === 'broken') return builtIn;
    if (path !== 'missing') return path;
    if (!position) return builtIn;
    const outcome = builtIn ? instead : 'its port uses no mixer control';
    const message = formatProblem({
      position,
      message: `${this.#absence('paths', `${name}.conf`)}; ${outcome}`,
    });
    // Installed sets name some well-known paths that have no file, for the sake of their descriptions.
    if (!builtIn && PORT_LABELS.has(name)) this.#voice.explain(message);
    else this.#voice.warn(message);
    return builtIn ?? plainPath(name);
  }

  #absence(shelf: Shelf, name: string): string {
    return name.startsWith('/')
      ? `${name} does not exist`
      : `${name} is in none of ${foldersOf(shelf, this.#env).join(', ')}`;
  }

  #load<Rules>(
    shelf: Shelf,
    name: string,
    parse: (file: TextFile, reader: Reader) => Rules,
    instead: string,
  ): Rules | 'missing' | 'broken' {
    const folders = foldersOf(shelf, this.#env);
    try {
      const file = findFile(name, folders);
      if (!file) return 'missing';
      const rules = parse(file, {
        // A user's copy of one file still finds the installed files that it includes.
        include: (included, from) => findFile(included, [dirname(from), ...folders]),
        warn: (problem) => this.#voice.warn(problem),
      });
      if (shelf === 'profile-sets') this.#voice.explain(`the profiles come from ${file.path}`);
      return rules;
    } catch (error) {
      this.#voice.warn(`${messageOf(error)}; ${instead}`);
      return 'broken';
    }
  }
}
