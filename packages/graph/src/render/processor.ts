import type { Address } from '@pipeloom/sys-native';
import type { Plugin, PluginUse, Receiving, Role } from '../plugin.js';
import type { Erased } from './commands.js';
import type { Driver } from './driver.js';
import type { InputPort } from './input-port.js';
import type { NodeLoop } from './node-loop.js';
import type { OutputPort } from './output-port.js';
import type { TimeSource } from './time-source.js';

/** Its caller knows the types, from the plugin's role. */
export type LoadedPlugin = (host: object) => object;

export type RunState = 'suspended' | 'paused' | 'following' | 'driving';

/** The type of the `create` that a plugin's file exports. */
export type CreateProcessor<Definition> =
  Definition extends Plugin<infer Options, infer ToRender, infer FromRender>
    ? (host: ProcessorHost<FromRender>, options: Options) => Processor<ToRender> & Receiving<ToRender>
    : never;

/**
 * The half of a node that lives on the data thread. A throw in `create`, a method, a handler on `host.loop` or
 * `driver.onComplete` ends that node alone: it falls silent, gets `close` and nothing else, and reports an error.
 */
export interface Processor<ToRender = never> {
  /** When driving, it runs before its followers, as a capture device must. Otherwise it runs after them. */
  readonly leads?: boolean;
  /** Runs once in each cycle. It must not allocate, block or log. */
  process(): void;
  /** A driving processor starts the cycles, through `host.driver`. */
  setState?(state: RunState): void;
  /** Gets what the control half posts, between cycles. */
  readonly receive?: (message: ToRender) => void;
  close?(): void;
}

/** What a processor sees of its node. */
export interface ProcessorHost<FromRender = never> {
  /** By port id. */
  readonly inputs: readonly (InputPort | undefined)[];
  readonly outputs: readonly (OutputPort | undefined)[];
  /** The frames in this cycle, from 1 to `maxFrames`. */
  readonly quantum: number;
  readonly maxFrames: number;
  /** The graph's sample rate. */
  readonly rate: number;
  /** The `Position` struct of the node's driver, or 0. */
  readonly position: Address;
  readonly driver: Driver;
  /** For the processor's own descriptors. They leave it when the node fails or ends. */
  readonly loop: Pick<NodeLoop, 'add' | 'change' | 'remove'>;
  readonly time: TimeSource;
  /** 128 private bytes, 8-byte aligned. */
  readonly scratch: Address;
  /** Lets a node with `node.trigger` run in this cycle. */
  trigger(): void;
  /** Has the control thread woken after this pass, once for all nodes that ask. Allocates nothing. */
  wakeControl(): void;
  /** Sends plain data to the control half. It allocates, so it is for rare events. */
  readonly post: (message: FromRender) => void;
  /** Loads the `create` of a plugin that this one hosts. */
  load(plugin: PluginUse<never, Erased, Role>): LoadedPlugin;
}
