// Discovery by the files in a folder of /dev. The kernel makes them, so no udev is needed.
import { type FSWatcher, readdirSync, watch } from 'node:fs';
import { basename, dirname } from 'node:path';
import { codeOf, type Guard } from '@pipeloom/sys-native';
import type { Found, Listed, Lost } from './backend.js';

/** A device's other files, and their permissions, follow its first one. */
const SETTLE_MS = 100;

/**
 * Tells all that `identify` makes of the names in a folder, and again whenever files have come, gone or changed.
 * The folder itself may come and go. `lookAgain` counts as a change, whenever it is called.
 */
export async function* discoverFiles(
  guard: Guard,
  folder: string,
  identify: (names: readonly string[], lookAgain: () => void) => readonly Found[] | Promise<readonly Found[]>,
): AsyncGenerator<Found | Lost | Listed> {
  let before: readonly Found[] | undefined;
  let next: Change | undefined;
  while (!guard.isClosed) {
    next = nextChange(guard, folder);
    const present = await identify(unlessMissing(() => readdirSync(folder)) ?? [], () => next?.cause());
    for (const { id } of before ?? [])
      if (!present.some((found) => found.id === id)) yield { kind: 'lost', id };
    yield* present;
    if (!before) yield { kind: 'listed' };
    before = present;
    await next.settled;
  }
}

interface Change {
  /** Resolves once it has settled, or the guard has closed. */
  readonly settled: Promise<void>;
  readonly cause: () => void;
}

function nextChange(guard: Guard, folder: string): Change {
  let cancel: (() => void) | undefined;
  let finish: () => void;
  const settle = guard.wrap(() => {
    cancel?.();
    cancel = guard.after(SETTLE_MS, finish);
  });
  // The parent comes first, so that a folder that is made between the two is not missed.
  const watchers: (FSWatcher | undefined)[] = [];
  const settled = new Promise<void>((resolve) => {
    finish = guard.onClose(() => {
      for (const watcher of watchers) watcher?.close();
      resolve();
    });
  });
  const onParent = (_event: string, name: string | null): unknown => name === basename(folder) && settle();
  watchers.push(unlessMissing(() => watch(dirname(folder), onParent).on('error', settle)));
  watchers.push(unlessMissing(() => watch(folder, settle).on('error', settle)));
  if (watchers[1]) watchers[0]?.close();
  return { settled, cause: settle };
}

function unlessMissing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
