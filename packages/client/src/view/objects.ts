// The objects of a GraphView. Each stays the same object while it lives, and its fields are kept current.
import {
  Client,
  Core,
  Device,
  Factory,
  Link,
  Metadata,
  Module,
  Node,
  Port,
  Profiler,
  SecurityContext,
} from '@pipeloom/protocol';
import type { Args, InterfaceSpec, MessageSpec } from '@pipeloom/protocol';
import type { Dict, ObjectPod } from '@pipeloom/spa';
import type { Proxy } from '../core/proxy.js';
import type { MetadataStore } from '../metadata/store.js';

export interface Specs {
  Core: typeof Core;
  Client: typeof Client;
  Module: typeof Module;
  Factory: typeof Factory;
  Device: typeof Device;
  Node: typeof Node;
  Port: typeof Port;
  Link: typeof Link;
  Metadata: typeof Metadata;
  Profiler: typeof Profiler;
  SecurityContext: typeof SecurityContext;
  /** A type of global that this library does not know. */
  Other: InterfaceSpec;
}

export type Kind = keyof Specs;

export const SPECS: Omit<Specs, 'Other'> = {
  Core,
  Client,
  Module,
  Factory,
  Device,
  Node,
  Port,
  Link,
  Metadata,
  Profiler,
  SecurityContext,
};

export type InfoOf<K extends Kind> = Specs[K]['events'] extends { info: infer M extends MessageSpec }
  ? Args<M>
  : never;

export interface GlobalOf<K extends Kind> {
  readonly kind: K;
  /** The daemon gives an id out again once its object is gone. */
  readonly id: number;
  /** Never given out twice. */
  readonly serial: number;
  /** Such as 'PipeWire:Interface:Node'. */
  readonly type: string;
  readonly version: number;
  readonly permissions: number;
  /** The few properties that the registry tells. */
  readonly globalProps: Dict;
  /** All properties where the kind is followed, and otherwise those of the registry. */
  readonly props: Dict;
  /** Where the kind is followed. It is always complete, and its `changeMask` sums up all changes. */
  readonly info: InfoOf<K> | undefined;
  /** The followed params, by `ParamId`. */
  readonly params: ReadonlyMap<number, readonly ObjectPod[]>;
  /** Whether it changed while its params were fetched, so that they may not fit together before the next round. */
  readonly isTorn: boolean;
  /** The contents of a followed Metadata object. For other kinds it stays empty. */
  readonly metadata: Pick<MetadataStore, 'get' | 'entries'>;
  /** Where the kind is followed. The view owns it. */
  readonly proxy: Proxy<Specs[K]> | undefined;
}

/** Any object, told apart by `kind`. */
export type Global = { [K in Kind]: GlobalOf<K> }[Kind];

/** What has changed in an object since the last event about it. */
export interface Change {
  /** The bits of the `changeMask` in its info events, such as `NodeChange.State`. */
  readonly mask: number;
  readonly props: boolean;
  /** The `ParamId`s whose contents differ. */
  readonly params: readonly number[];
}

/** The kinds to bind, each with the params to keep current: `{ Node: [ParamId.Props], Metadata: [] }`. */
export type Follow = { readonly [K in Exclude<Kind, 'Other'>]?: readonly number[] | 'all' };
