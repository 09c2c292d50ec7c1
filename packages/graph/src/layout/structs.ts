// Byte offsets in the structs that PipeWire programs share through memory, on 64-bit Linux.

/** spa_io_clock. Times are in nanoseconds; positions and durations are 64-bit counts of frames. */
export const Clock = {
  flags: 0,
  id: 4,
  name: 8,
  nsec: 72,
  rateNum: 80,
  rateDenom: 84,
  position: 88,
  duration: 96,
  delay: 104,
  rateDiff: 112,
  nextNsec: 120,
  targetRateNum: 128,
  targetRateDenom: 132,
  targetDuration: 136,
  targetSeq: 144,
  cycle: 148,
  xrun: 152,
  SIZE: 160,
  NAME_SIZE: 64,
} as const;

export const ClockFlag = { Freewheel: 1, XrunRecover: 2, Lazy: 4, NoRate: 8 } as const;

/** spa_io_segment. `bar` and `video` each start with a flags word whose lowest bit means "valid". */
export const Segment = {
  version: 0,
  flags: 4,
  start: 8,
  duration: 16,
  rate: 24,
  position: 32,
  bar: 40,
  video: 104,
  SIZE: 184,
} as const;

/** spa_io_position. It starts with the clock. */
export const Position = {
  clock: 0,
  video: 160,
  offset: 200,
  state: 208,
  segmentCount: 212,
  segments: 216,
  SIZE: 1688,
  MAX_SEGMENTS: 8,
} as const;

export const TransportState = { Stopped: 0, Starting: 1, Running: 2 } as const;
export const TransportCommand = { None: 0, Start: 1, Stop: 2 } as const;

/** pw_node_activation, the activation record. */
export const ActivationRecord = {
  status: 0,
  syncBits: 4,
  result: 8,
  required: 12,
  pending: 16,
  signalTime: 32,
  awakeTime: 40,
  finishTime: 48,
  prevSignalTime: 56,
  reposition: 64,
  segment: 248,
  segmentOwners: 432,
  prevAwakeTime: 496,
  prevFinishTime: 504,
  clientVersion: 540,
  serverVersion: 544,
  activeDriverId: 548,
  driverId: 552,
  flags: 556,
  position: 560,
  syncTimeout: 2248,
  syncLeft: 2256,
  cpuLoad: 2264,
  xrunCount: 2276,
  xrunTime: 2280,
  xrunDelay: 2288,
  maxDelay: 2296,
  command: 2304,
  repositionOwner: 2308,
  SIZE: 2312,
} as const;

export const ACTIVATION_VERSION = 1;

export const Status = {
  /** The driver has armed the node, which waits for its dependencies. */
  NotTriggered: 0,
  /** Its eventfd has been written. */
  Triggered: 1,
  /** It is processing. */
  Awake: 2,
  /** It is done with this cycle, or has just been started. */
  Finished: 3,
  /** It is stopped, and drivers pass it over. */
  Inactive: 4,
} as const;

export const ActivationFlag = { Profiler: 1, Async: 2 } as const;
export const SyncBit = { PendingSync: 2, PendingNewPosition: 4 } as const;

/** spa_io_buffers. An async link has two in a row, which its ends use in turns. */
export const IoBuffers = { status: 0, bufferId: 4, SIZE: 8, ASYNC_SIZE: 16 } as const;
export const IoStatus = { Ok: 0, NeedData: 1, HaveData: 2 } as const;

/** spa_chunk: the part of a plane that holds data. */
export const Chunk = { offset: 0, size: 4, stride: 8, flags: 12, SIZE: 16 } as const;
export const ChunkFlag = { Corrupted: 1, Empty: 2 } as const;

/** spa_meta_header. `pts` and `seq` have 64 bits. */
export const HeaderMeta = { flags: 0, offset: 4, pts: 8, dtsOffset: 16, seq: 24, SIZE: 32 } as const;

/** spa_meta_busy: how many readers still hold the buffer. */
export const BusyMeta = { flags: 0, count: 4, SIZE: 8 } as const;
