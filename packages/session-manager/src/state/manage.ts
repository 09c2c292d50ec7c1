// Listing and clearing saved state.
import { printable, unknown } from '@pipeloom/context';
import { SystemError } from '@pipeloom/sys-native';
import type { SavedState } from './saved-state.js';

export function listSaved(state: SavedState): string {
  const lines = [...state.all()].flatMap(([name, file]) => {
    const entries = file
      .entries()
      .map(([key, value]) => `  ${key} = ${typeof value === 'string' ? value : JSON.stringify(value)}`);
    return entries.length > 0 ? [`${name}:`, ...entries] : [];
  });
  return lines.length > 0 ? lines.map(printable).join('\n') : 'Nothing is saved.';
}

/** Clears every part or the one of a name, and there the entries whose key holds `word`. */
export async function clearSaved(state: SavedState, name?: string, word = ''): Promise<string> {
  const files = state.all();
  if (name !== undefined && !files.has(name)) {
    throw new SystemError(
      'EINVAL',
      `${unknown('state', name, files.keys())}: there is ${[...files.keys()].join(', ')}`,
    );
  }
  let count = 0;
  for (const [, file] of [...files].filter(([other]) => name === undefined || other === name)) {
    const keys = file
      .entries()
      .map(([key]) => key)
      .filter((key) => key.includes(word));
    for (const key of keys) file.drop(key);
    const failure = await file.flush();
    if (failure !== undefined) throw new SystemError('EIO', failure);
    count += keys.length;
  }
  return `Cleared ${count} ${count === 1 ? 'entry' : 'entries'}.`;
}
