import { definePlugin, type EndpointPlugin } from '@pipeloom/graph/render';
import type { Address } from '@pipeloom/sys-native';

/** One plane of samples, which is put out in each cycle. */
export interface LevelOptions {
  readonly address: Address;
  readonly frames: number;
}

export const LEVEL: EndpointPlugin<LevelOptions, 'throw'> = definePlugin(
  new URL('level.plugin.js', import.meta.url),
);
