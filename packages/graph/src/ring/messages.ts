// What the two halves of a ring node tell each other, besides the words in the ring's header.
import type { Address } from '@pipeloom/sys-native';
import { definePlugin, type EndpointPlugin } from '../plugin.js';

export interface RingOptions {
  readonly header: Address;
  readonly frameSize: number;
  /** Playback goes on even when no link carries it anywhere. */
  readonly alwaysProcess: boolean;
}

export type ToRing =
  | { readonly op: 'trigger' }
  | { readonly op: 'prebuffer' }
  | { readonly op: 'freeRunning'; readonly freeRunning: boolean }
  | { readonly op: 'flush'; readonly index: number }
  | { readonly op: 'drain'; readonly serial: number };

export interface Drained {
  readonly drained: number;
}

export const PLAYBACK: EndpointPlugin<RingOptions, ToRing, Drained> = definePlugin(
  new URL('playback.plugin.js', import.meta.url),
);
export const CAPTURE: EndpointPlugin<RingOptions, ToRing> = definePlugin(
  new URL('capture.plugin.js', import.meta.url),
);
