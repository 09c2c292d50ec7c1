// What the `pipeloom` command calls. Each resolves with the text to print.
import { codeOf } from '@pipeloom/sys-native';
import { clearSaved, listSaved } from '../state/manage.js';
import { SavedState, stateFolder } from '../state/saved-state.js';
import { ask, type Command } from './channel.js';

/** Why a stream is where it is. `query` is its id, its serial, or its or its application's name. */
export function explainStream(query?: string): Promise<string> {
  return ask('why', ...given(query));
}

/** Why each device has its profile, routes and volumes, and why hardware has no device. */
export function explainDevices(): Promise<string> {
  return ask('why-devices');
}

export function listState(): Promise<string> {
  return askOrDo('list-state', [], listSaved);
}

/** Clears all saved state, one part of it such as `streams`, or the entries of that part whose key holds `key`. */
export function clearState(name?: string, key?: string): Promise<string> {
  return askOrDo('clear-state', given(name, key), (state) => clearSaved(state, name, key));
}

/** A running session manager owns the files, and would write back what was cleared behind its back. */
async function askOrDo(
  command: Command,
  args: string[],
  act: (state: SavedState) => string | Promise<string>,
): Promise<string> {
  try {
    return await ask(command, ...args);
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED' && codeOf(error) !== 'ESRCH') throw error;
    return act(new SavedState(stateFolder(process.env)));
  }
}

function given(...args: (string | undefined)[]): string[] {
  return args.filter((arg) => arg !== undefined);
}
