import type { Address, Epoll } from '@pipeloom/sys-native';
import type { Driver } from './driver.js';
import type { InputPort } from './input-port.js';
import type { OutputPort } from './output-port.js';

export type RunState = 'suspended' | 'paused' | 'following' | 'driving';

/**
 * The half of a node that lives on the data thread. A module supplies it by exporting
 * `create(host: ProcessorHost, options): Processor`. If a method throws, that node alone falls silent.
 */
export interface Processor {
  /** When driving, it runs before its followers, as a capture device must. Otherwise it runs after them. */
  readonly leads?: boolean;
  /** Runs once in each cycle. It must not allocate, block or log. */
  process(): void;
  /** A driving processor starts the cycles, through `host.driver`. */
  setState?(state: RunState): void;
  /** Gets what the control half posts, between cycles. */
  receive?(message: unknown): void;
  close?(): void;
}

/** What a processor sees of its node. */
export interface ProcessorHost {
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
  /** For the processor's own descriptors. */
  readonly loop: Epoll;
  /** 128 private bytes, 8-byte aligned. */
  readonly scratch: Address;
  /** Lets a node with `node.trigger` run in this cycle. */
  trigger(): void;
  /** Has the control thread woken after this pass, once for all nodes that ask. Allocates nothing. */
  wakeControl(): void;
  /** Sends plain data to the control half. It allocates, so it is for rare events. */
  post(message: unknown): void;
}
