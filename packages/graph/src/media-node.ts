// The one interface between a node and its host, the code that links and schedules it. The daemon hosts its
// own nodes and those of its clients through it, and a client replays the daemon's calls on its own nodes.
import type { Dict, ObjectPod } from '@pipeloom/spa';

/** As on the wire. */
export const Direction = { Input: 0, Output: 1 } as const;
export type Direction = (typeof Direction)[keyof typeof Direction];

/** Shared memory. A node maps or passes on what it needs during the call, and never closes `fd`. */
export interface MemoryBlock {
  readonly fd: number;
}

export interface Region {
  readonly block: MemoryBlock;
  readonly offset: number;
  readonly size: number;
}

/** One plane of a buffer. */
export type BufferData = { readonly flags: number; readonly maxSize: number } & (
  | { readonly kind: 'inline'; /** From the start of the buffer's region. */ readonly offset: number }
  | {
      readonly kind: 'block';
      readonly block: MemoryBlock;
      readonly dataType: number;
      readonly offset: number;
    }
  | { readonly kind: 'unallocated'; /** A mask of the data types allowed. */ readonly dataTypes: number }
);

/** The region starts with the metas, each padded to 8 bytes. One chunk for each plane follows them. */
export interface MediaBuffer {
  readonly region: Region;
  readonly metas: readonly { readonly type: number; readonly size: number }[];
  readonly datas: readonly BufferData[];
}

/** How to schedule a node: its activation record, and the eventfd that wakes it. Nodes may share one. */
export interface Activation {
  readonly nodeId: number;
  readonly region: Region;
  /** Borrowed for the call. */
  readonly eventfd: number;
}

/** What a follower waits for in each cycle, besides its driver. */
export interface Dependencies {
  /** The ids of the nodes that have it as a target and are not async. */
  readonly after: readonly number[];
  /** It has `node.trigger`: its own process wakes it. */
  readonly selfTriggered: boolean;
}

export interface Param {
  /** The Read and Write bits, and the Serial bit, which flips with each change. */
  readonly flags: number;
  readonly values: readonly ObjectPod[];
}

/** Params by id, in the order in which they are announced. */
export type Params = ReadonlyMap<number, Param>;

export interface NodeInfo {
  readonly maxInputPorts: number;
  readonly maxOutputPorts: number;
  readonly flags: number;
  readonly props: Dict;
  readonly params: Params;
}

export interface PortInfo {
  readonly direction: Direction;
  readonly id: number;
  readonly flags: number;
  readonly props: Dict;
  readonly params: Params;
}

export interface InfoChange {
  readonly props: boolean;
  /** The ids of the params that changed. */
  readonly params: readonly number[];
}

export interface MediaNodeEvents {
  info: (change: InfoChange) => void;
  /** A port is new or has changed. */
  port: (port: PortInfo, change: InfoChange) => void;
  portRemoved: (direction: Direction, id: number) => void;
  /** A node event, such as RequestProcess. */
  event: (event: ObjectPod) => void;
  /** The node cannot go on. */
  error: (error: Error) => void;
  /** For drivers: this follower had not finished when the next cycle was due. */
  late: (nodeId: number) => void;
  /** Its hardware has run dry or over, with this negative errno. The node recovers by itself. */
  xrun: (result: number) => void;
}

/** One end of one link. An output port has the same buffers for all its links. */
export interface MixAddress {
  readonly direction: Direction;
  readonly portId: number;
  readonly mixId: number;
}

/**
 * Control thread only. Calls take effect in order. One that is wrong at once throws a `SystemError`. Others
 * may take effect later, and `sync` tells when.
 */
export interface MediaNode {
  readonly info: NodeInfo;
  /** A throw has ended it, and that is in the log. No Suspend mends it. It is true by the time of `error`. */
  readonly isBroken?: boolean;
  ports(): Iterable<PortInfo>;
  /** Returns the function that removes the listener. */
  on<Name extends keyof MediaNodeEvents>(name: Name, listener: MediaNodeEvents[Name]): () => void;

  /** Resolves once all earlier calls have taken effect. */
  sync(): Promise<void>;
  setParam(id: number, flags: number, param: ObjectPod | undefined): void;
  /** Start, Pause, Suspend or another node command. Between Start and Pause the node is scheduled. */
  sendCommand(command: ObjectPod): void;

  /** Gives the node its own activation. It comes before any call below. */
  setTransport(activation: Activation): void;
  /** The Position area says which driver the node follows. A driver that gets its own is driving. */
  setIo(id: number, region: Region | undefined): void;
  /** Names a node to wake after each run: a peer or the driver, and for a driver each follower. */
  addTarget(target: Activation): void;
  removeTarget(nodeId: number): void;
  /**
   * Tells a driver how its followers depend on each other, by node id. It then counts only those that really
   * run in a cycle, so that one that starts, stops, stalls or dies holds up no other. For followers not named
   * here, and in drivers without this method, the `required` count of the activation record applies.
   */
  setSchedule?(followers: ReadonlyMap<number, Dependencies>): void;

  /** Clearing the Format also takes away the port's buffers. */
  portSetParam(
    direction: Direction,
    portId: number,
    id: number,
    flags: number,
    param: ObjectPod | undefined,
  ): void;
  /** Adds one end of a link, or without a peer port removes it. */
  portSetMix(mix: MixAddress, peerId: number | undefined): void;
  /** An empty list takes the buffers away. On an output port the mix id does not matter. */
  portUseBuffers(mix: MixAddress, flags: number, buffers: readonly MediaBuffer[]): void;
  /** A Buffers or AsyncBuffers area makes data flow over the link. */
  portSetIo(mix: MixAddress, id: number, region: Region | undefined): void;

  /** Resolves once the node has let go of all memory and descriptors. */
  close(): Promise<void>;
}
