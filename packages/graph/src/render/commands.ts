// Everything that crosses between the control thread and the data thread.
import type { Address, ArenaShare } from '@pipeloom/sys-native';
import type { Dependencies, Direction, MixAddress } from '../media-node.js';
import type { PluginUse } from '../plugin.js';

/** In transit, the messages of a plugin have no type. Its definition gives them one at both ends. */
export type Erased = unknown;

/** The first plane of a buffer, mapped. */
export interface MappedBuffer {
  readonly chunk: Address;
  readonly data: Address;
  readonly maxSize: number;
  /** Its `HeaderMeta` and `BusyMeta`, or 0. */
  readonly header: Address;
  readonly busy: Address;
}

/** The data thread lets go of memory and descriptors when a command replaces or removes them. */
export type NodeCommand =
  | {
      readonly op: 'create';
      readonly processor: PluginUse<never, Erased>;
      readonly maxFrames: number;
      readonly scratch: Address;
    }
  | { readonly op: 'destroy' }
  /** The control half has failed, so the processor ends too. */
  | { readonly op: 'abort' }
  | { readonly op: 'message'; readonly message: Erased }
  | { readonly op: 'state'; readonly state: 'running' | 'paused' | 'suspended' }
  | { readonly op: 'transport'; readonly nodeId: number; readonly record: Address; readonly eventfd: number }
  | { readonly op: 'position'; readonly position: Address; readonly driving: boolean }
  | { readonly op: 'addTarget'; readonly nodeId: number; readonly record: Address; readonly eventfd: number }
  | { readonly op: 'removeTarget'; readonly nodeId: number }
  | { readonly op: 'schedule'; readonly followers: ReadonlyMap<number, Dependencies> }
  | {
      readonly op: 'addPort';
      readonly direction: Direction;
      readonly portId: number;
      readonly scratch: Address;
    }
  | { readonly op: 'removePort'; readonly direction: Direction; readonly portId: number }
  | { readonly op: 'addLink'; readonly mix: MixAddress; readonly scratch: Address }
  | { readonly op: 'removeLink'; readonly mix: MixAddress }
  | { readonly op: 'buffers'; readonly mix: MixAddress; readonly buffers: readonly MappedBuffer[] }
  | { readonly op: 'io'; readonly mix: MixAddress; readonly io: Address; readonly async: boolean };

/** The commands of one batch apply together: no node runs between two of them. */
export interface Batch {
  readonly serial: number;
  readonly commands: readonly (readonly [handle: number, command: NodeCommand])[];
}

export type NodeReport =
  | { readonly kind: 'message'; readonly message: Erased }
  | { readonly kind: 'late'; readonly nodeId: number }
  | { readonly kind: 'failed'; readonly reason: string };

export type Report =
  | { readonly kind: 'applied'; readonly serial: number }
  /** The system has refused one of the thread's settings. */
  | { readonly kind: 'refusal'; readonly text: string }
  | { readonly kind: 'node'; readonly handle: number; readonly report: NodeReport };

export interface ThreadSettings {
  readonly name: string;
  /** SCHED_FIFO priority, or 0 for none. */
  readonly priority: number;
  /** Many systems refuse it, which is worth a line only if a config has asked. */
  readonly priorityWasAsked: boolean;
  /** The processors that it may run on. */
  readonly affinity?: readonly number[] | undefined;
  /** Bounds on the load that the kernel assumes for it, in 1024ths. */
  readonly utilisation?: readonly [least: number, most: number] | undefined;
  readonly zeroDenormals?: boolean;
}

export interface ThreadSetup extends ArenaShare {
  /** Written after a batch has been posted. */
  readonly commandFd: number;
  /** Written to end the thread. */
  readonly quitFd: number;
  /** The data thread writes it after a cycle in which a node asked for the control thread. */
  readonly cycleFd: number;
  /** `THREAD_SCRATCH_SIZE` bytes. */
  readonly scratch: Address;
  readonly settings: ThreadSettings;
}

/** The most links into one port. */
export const MAX_LINKS = 4096;
export const THREAD_SCRATCH_SIZE: number = 4096 + MAX_LINKS * 4;
export const NODE_SCRATCH_SIZE = 256;
