import { existsSync, type FSWatcher, readdirSync, watch } from 'node:fs';
import { join } from 'node:path';

/** A card's other device files, and their permissions, follow its control file. */
const SETTLE_MS = 100;

/** The numbers of the cards that the kernel has. `root` stands before /dev. */
export function listCards(root: string): number[] {
  const folder = join(root, 'dev/snd');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names
    .flatMap((name) => (/^controlC\d+$/.test(name) ? Number(name.slice('controlC'.length)) : []))
    .sort((a, b) => a - b);
}

/** Calls back after device files have come, gone or changed. The kernel makes them, so no udev is needed. */
export function watchCards(root: string, changed: () => void): { close: () => void } {
  let watchers: FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;
  const close = (): void => {
    clearTimeout(timer);
    for (const watcher of watchers) watcher.close();
  };
  const settle = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      arm();
      changed();
    }, SETTLE_MS);
  };
  // The folder of the sound devices comes and goes with the first card.
  const arm = (): void => {
    close();
    const [devices, sound] = [join(root, 'dev'), join(root, 'dev/snd')];
    watchers = existsSync(sound)
      ? [watch(sound, settle)]
      : existsSync(devices)
        ? [watch(devices, (_event, name) => name === 'snd' && settle())]
        : [];
    for (const watcher of watchers) watcher.on('error', settle);
  };
  arm();
  return { close };
}
