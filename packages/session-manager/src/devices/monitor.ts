import type { GraphView } from '@pipeloom/client';
import type { Policy } from '../config/policy.js';
import type { SavedState } from '../state/saved-state.js';
import { monitorAlsa } from './alsa/monitor.js';

export interface MonitorContext {
  /** It follows each Device with its EnumProfile, Profile, EnumRoute and Route params. */
  readonly view: GraphView;
  /** The config, its features and its settings. It emits `changed` after a reload. */
  readonly policy: Policy;
  readonly state: SavedState;
}

/**
 * Makes the devices of one kind of hardware. It is started on each connection to a daemon, and resolves once the
 * nodes of the hardware that is there exist. What it makes lingers, so it adopts what the view already shows, and
 * `close` leaves that alone.
 */
export type DeviceMonitor = (context: MonitorContext) => Promise<{ close(): void }>;

/** By the feature of `wireplumber.profiles` that switches each off. */
export const DEVICE_MONITORS: Readonly<Record<string, DeviceMonitor>> = { 'monitor.alsa': monitorAlsa };
