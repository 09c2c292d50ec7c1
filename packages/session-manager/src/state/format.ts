// A state file is one MessagePack map: { format: "pipeloom-state", version: 1, entries: [[key, value], ...] }.
import { mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { Packr } from 'msgpackr';

const FORMAT = 'pipeloom-state';
const VERSION = 1;

/** Plain MessagePack, without msgpackr's own extensions, so that any reader can open the files. */
const packr = new Packr({ useRecords: false, variableMapSize: true });

export function encodeEntries(entries: ReadonlyMap<string, unknown>): Uint8Array {
  return packr.pack({ format: FORMAT, version: VERSION, entries: [...entries] });
}

/** Throws EBADMSG for a damaged file, and ENOTSUP for one of a later version. */
export function decodeEntries(bytes: Uint8Array): Map<string, unknown> {
  let file: unknown;
  try {
    file = packr.unpack(bytes);
  } catch (error) {
    throw new SystemError('EBADMSG', messageOf(error).slice(0, 80));
  }
  const { format, version, entries } = (file ?? {}) as Partial<Record<string, unknown>>;
  if (format === FORMAT && typeof version === 'number' && version > VERSION) {
    throw new SystemError('ENOTSUP', `it is of version ${version}, which a later pipeloom wrote`);
  }
  if (format !== FORMAT || version !== VERSION || !Array.isArray(entries) || !entries.every(isEntry)) {
    throw new SystemError('EBADMSG', 'it is no state file');
  }
  return new Map(entries);
}

function isEntry(entry: unknown): entry is [string, unknown] {
  return Array.isArray(entry) && typeof entry[0] === 'string';
}

/**
 * Replaces a file in one step, so that it is whole whenever the process or the machine stops. The `atomically`
 * package does not serve here: on import it installs signal handlers that end the process.
 */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const draft = `${path}.new-${process.pid}`;
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await removeOrphanedDrafts(path);
  try {
    const file = await open(draft, 'w', 0o600);
    try {
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

async function removeOrphanedDrafts(path: string): Promise<void> {
  const prefix = `${basename(path)}.new-`;
  for (const name of await readdir(dirname(path))) {
    const isOrphan = name.startsWith(prefix) && !existsSync(`/proc/${name.slice(prefix.length)}`);
    if (isOrphan) await rm(join(dirname(path), name), { force: true });
  }
}
