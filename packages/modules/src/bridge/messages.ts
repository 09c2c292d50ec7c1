// A bridge carries sound from a node that takes it in, the feed, to nodes that put it out, the drains. Both run at
// the graph's rate on one data thread, and exchange planes of floats. These are their options and messages.
import type { FilterPatch, FilterPlan } from '@pipeloom/dsp';
import { definePlugin, type EndpointPlugin } from '@pipeloom/graph/render';
import type { Address } from '@pipeloom/sys-native';

export interface Planes {
  readonly address: Address;
  /** The bytes from one plane to the next. */
  readonly step: number;
  readonly count: number;
}

/** A module whose default export makes a function `(inputs, outputs, frames) => void`. */
export interface FeedScript {
  readonly path: string;
  /** Whatever the user gave to `createFilter`. Only their script reads it. */
  readonly options: unknown;
}

export interface FeedOptions {
  readonly id: number;
  /** A late feed has twice its channels here, and is read a cycle after it was written. */
  readonly planes: Planes;
  readonly late: boolean;
}

/** What stands between a feed's input and its drains. */
export type Stage = { readonly input: Planes; readonly output: Planes } & (
  { readonly plan: FilterPlan } | { readonly script: FeedScript; readonly rate: number }
);

export type ToFeed = { readonly stage: Stage | undefined } | { readonly patches: readonly FilterPatch[] };

export interface DrainOptions {
  readonly planes: Planes;
  /** Room for an address from each wire of one channel. */
  readonly table: Address;
}

/** Adds one channel of a feed to one of a drain. */
export interface Wire {
  readonly feed: number;
  readonly from: number;
  readonly to: number;
}

export const FEED: EndpointPlugin<FeedOptions, ToFeed> = definePlugin(
  new URL('feed.plugin.js', import.meta.url),
);
export const DRAIN: EndpointPlugin<DrainOptions, readonly Wire[]> = definePlugin(
  new URL('drain.plugin.js', import.meta.url),
);
