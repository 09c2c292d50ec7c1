import type { SavedState } from '../../state/saved-state.js';
import { isSavedStream, type SavedStream } from '../../state/saved-stream.js';
import type { StateFile } from '../../state/state-file.js';
import type { SavedRoute } from './steps/step.js';

type Saved<Value> = Pick<StateFile<Value>, 'get' | 'set' | 'delete'>;

/** What is saved of devices. Each key begins with the `device.name`. */
export interface DeviceMemory {
  /** The name of the profile that the user chose. */
  readonly profiles: Saved<string>;
  /** By `DEVICE:CARD.PROFILE.DEVICE`. */
  readonly routes: Saved<SavedRoute>;
  /** By `DEVICE:ROUTE`. */
  readonly levels: Saved<SavedStream>;
}

const isText = (value: unknown): value is string => typeof value === 'string';

function isSavedRoute(value: unknown): value is SavedRoute {
  const { name, plugged } = (value ?? {}) as Record<string, unknown>;
  return isText(name) && Array.isArray(plugged) && plugged.every(isText);
}

export function openDeviceMemory(state: SavedState): DeviceMemory {
  return {
    profiles: state.open('profiles', isText),
    routes: state.open('ports', isSavedRoute),
    levels: state.open('routes', isSavedStream),
  };
}
