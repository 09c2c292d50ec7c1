// What the two halves of an ALSA node tell each other. Sizes are in frames at the card's rate.
import { definePlugin, type EndpointPlugin } from '@pipeloom/graph/render';
import type { Address } from '@pipeloom/sys-native';

export interface CardSetup {
  readonly handle: number;
  readonly captures: boolean;
  readonly rate: number;
  readonly frameBytes: number;
  /** The byte that silence consists of. */
  readonly silence: number;
  readonly period: number;
  readonly buffer: number;
  /** Wakes at the end of each period, if the card's interrupts are to start the cycles. */
  readonly interruptFd?: number | undefined;
  /** Whether the card tells when its position last moved. */
  readonly timestamps?: boolean | undefined;
  /** What stays buffered beyond a cycle, against a position that is coarse and a wake-up that is late. */
  readonly headroom: number;
  /** More silence for a playback card that drives, at each start. */
  readonly startDelay?: number | undefined;
  /** Whether the card has its channels in another order than the node. */
  readonly reorders?: boolean | undefined;
  /** Room for `buffer` frames. */
  readonly samples: Address;
}

export type ToCard =
  | { readonly setup: CardSetup | undefined }
  /** Whether it follows another clock than its own. */
  | { readonly matching: boolean }
  /** Asks for `drained` with this serial. */
  | { readonly drain: number }
  | { readonly flush: true }
  /** Answers `resumed`. */
  | { readonly proceed: true };

export type FromCard =
  | { readonly xrun: number }
  /** The frames between the buffer and the converter. */
  | { readonly delay: number }
  /** All that was buffered at this `drain`, and so at those before it, is gone. */
  | { readonly drained: number }
  /** The system has been suspended. The card stands still until `proceed`. */
  | { readonly resumed: true }
  | { readonly failed: number };

export const CARD: EndpointPlugin<undefined, ToCard, FromCard> = definePlugin(
  new URL('card.plugin.js', import.meta.url),
);
