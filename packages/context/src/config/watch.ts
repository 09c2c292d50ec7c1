import { existsSync, type FSWatcher, realpathSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { messageOf } from '@pipeloom/sys-native';
import { logger } from '../log/logger.js';
import type { Config } from './config.js';
import { loadConfig, logConfig } from './load.js';
import { formatProblem } from './problem.js';

/** An editor saves in several steps, and the file is empty or missing in between. */
const SETTLE_MS = 100;
const log = logger('pw.conf');

/**
 * Calls `onChange` with the new config whenever a file of it changes, comes or goes, also in a folder that does
 * not exist yet. A file that an edit broke keeps its last good contents. This does not keep the process alive.
 */
export function watchConfig(first: Config, onChange: (config: Config) => void): { close: () => void } {
  let config = first;
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  const close = (): void => {
    clearTimeout(timer);
    for (const watcher of watchers.splice(0)) watcher.close();
  };
  const schedule = (): void => {
    clearTimeout(timer);
    timer = setTimeout(reload, SETTLE_MS).unref();
  };
  const arm = (): void => {
    close();
    watchers = [...foldersToWatch(config)].flatMap(([folder, wanted]) =>
      watchFolder(folder, wanted, schedule),
    );
  };
  const reload = (): void => {
    // Before the reading, so that no change falls in between.
    arm();
    const before = config;
    try {
      config = loadConfig(before.source.name, { ...before.source, quiet: true, lastGood: before });
    } catch (error) {
      log.warn(`${messageOf(error)}; the config stays as it was`);
    }
    const changed = contents(config) !== contents(before);
    if (changed || complaints(config) !== complaints(before)) {
      logConfig(config);
      // A new file may be a link into a folder that is not watched yet.
      schedule();
    }
    if (changed) onChange(config);
  };

  // The files may have changed since they were read.
  arm();
  schedule();
  return { close };
}

function contents({ files }: Config): string {
  return JSON.stringify(files.filter(({ sections }) => sections).map(({ path, text }) => [path, text]));
}

function complaints({ problems }: Config): string {
  return problems.map(formatProblem).join('\n');
}

/** Folders, each with the names in it that matter. `*` stands for all. */
function foldersToWatch({ source, files }: Config): Map<string, Set<string>> {
  const folders = new Map<string, Set<string>>();
  const targets = files.filter(({ path }) => existsSync(path)).map(({ path }) => realpathSync(path));
  for (let path of [...source.candidates.flatMap((main) => [main, `${main}.d`, `${main}.d/*`]), ...targets]) {
    while (!existsSync(dirname(path))) path = dirname(path);
    folders.set(dirname(path), (folders.get(dirname(path)) ?? new Set<string>()).add(basename(path)));
  }
  return folders;
}

function watchFolder(folder: string, wanted: ReadonlySet<string>, onEvent: () => void): FSWatcher[] {
  try {
    const watcher = watch(folder, { persistent: false }, (_event, name) => {
      // The folder's own name comes when it is removed.
      if (name === null || wanted.has('*') || wanted.has(name) || name === basename(folder)) onEvent();
    });
    return [watcher.on('error', onEvent)];
  } catch (error) {
    log.warn(`changes in ${folder} take effect only after a restart: ${messageOf(error)}`);
    return [];
  }
}
