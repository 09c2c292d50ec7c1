// Where path and profile-set files are.
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeText, type Environment, userFolder } from '@pipeloom/context';
import { codeOf } from '@pipeloom/sys-native';
import type { TextFile } from './sections.js';

/** Fifty times the largest that Debian has. */
const MAX_BYTES = 1 << 20;

export type Shelf = 'paths' | 'profile-sets';

/** PipeWire's places in its order, and then PulseAudio's copy. */
export function foldersOf(shelf: Shelf, env: Environment): string[] {
  const root = env.PIPELOOM_DEVICE_ROOT ?? '/';
  const chosen = shelf === 'paths' ? env.ACP_PATHS_DIR : env.ACP_PROFILES_DIR;
  const overrides = [userFolder(env, 'XDG_CONFIG_HOME', '.config'), join(root, 'etc')].flatMap((base) =>
    base ? [join(base, 'alsa-card-profile/mixer'), join(base, 'alsa-card-profile')] : [],
  );
  const installed = ['alsa-card-profile/mixer', 'pulseaudio/alsa-mixer'].map((name) =>
    join(root, 'usr/share', name),
  );
  return [...(chosen ? [chosen] : []), ...[...overrides, ...installed].map((folder) => join(folder, shelf))];
}

/** The file from the first folder that has it. `name` may be absolute. Throws if it is there but cannot be read. */
export function findFile(name: string, folders: readonly string[]): TextFile | undefined {
  for (const path of folders.map((folder) => resolve(folder, name))) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) continue;
      // Reading a pipe would hold up the daemon for good.
      if (!stats.isFile()) throw new Error(`${path} is not a regular file`);
      if (stats.size > MAX_BYTES) throw new Error(`${path} has more than ${MAX_BYTES} bytes`);
      return { path, text: decodeText(readFileSync(path)) };
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR') throw error;
    }
  }
  return undefined;
}
