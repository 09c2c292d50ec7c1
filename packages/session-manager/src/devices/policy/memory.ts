import type { SavedState } from '../../state/saved-state.js';
import { isSavedStream, type SavedStream } from '../../state/saved-stream.js';
import type { StateFile } from '../../state/state-file.js';
import { isPortOptions, type PortOptions } from './port-settings.js';
import type { SavedRoute } from './steps/step.js';

type Saved<Value> = Pick<StateFile<Value>, 'get' | 'set' | 'delete' | 'entries' | 'flush'>;

/** What is saved of devices. Each key begins with the `device.name`. All files can still be read by 0.1.0. */
export interface DeviceMemory {
  /** By `DEVICE`: the profile that the user chose. By `DEVICE:usable`: whether it could be used then, `yes` or `no`. */
  readonly profiles: Saved<string>;
  /** By `DEVICE:ROUTE`. Entries without `isForced` end in a number instead, so only the value tells the route. */
  readonly routes: Saved<SavedRoute>;
  /** By `DEVICE:output:ROUTE` and `DEVICE:input:ROUTE`. Those of 0.1.0 are by `DEVICE:ROUTE`, and are only read. */
  readonly levels: Saved<SavedStream>;
  /** By the keys of `levels`. */
  readonly options: Saved<PortOptions>;
}

const isText = (value: unknown): value is string => typeof value === 'string';

function isSavedRoute(value: unknown): value is SavedRoute {
  const { name, plugged, isForced = false } = (value ?? {}) as Record<string, unknown>;
  return isText(name) && Array.isArray(plugged) && plugged.every(isText) && typeof isForced === 'boolean';
}

export function openDeviceMemory(state: SavedState): DeviceMemory {
  return {
    profiles: state.open('profiles', isText),
    routes: state.open('ports', isSavedRoute),
    levels: state.open('routes', isSavedStream),
    options: state.open('port-options', isPortOptions),
  };
}
