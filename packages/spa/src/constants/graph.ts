// The numbers that describe nodes, ports, buffers and params. Each name is spelled as tools print it.

/** What an Object POD is, and so which keys it has. */
// prettier-ignore
export const ObjectType = {
  DeviceEvent: 0x20001, NodeEvent: 0x20002, DeviceCommand: 0x30001, NodeCommand: 0x30002, PropInfo: 0x40001,
  Props: 0x40002, Format: 0x40003, Buffers: 0x40004, Meta: 0x40005, IO: 0x40006, Profile: 0x40007,
  PortConfig: 0x40008, Route: 0x40009, Profiler: 0x4000a, Latency: 0x4000b, ProcessLatency: 0x4000c,
  Tag: 0x4000d,
} as const;

// prettier-ignore
export const ParamId = {
  Invalid: 0, PropInfo: 1, Props: 2, EnumFormat: 3, Format: 4, Buffers: 5, Meta: 6, IO: 7, EnumProfile: 8,
  Profile: 9, EnumPortConfig: 10, PortConfig: 11, EnumRoute: 12, Route: 13, Control: 14, Latency: 15,
  ProcessLatency: 16, Tag: 17,
} as const;

/** `Serial` toggles each time that the param changes. */
export const ParamInfoFlag = { Serial: 1, Read: 2, Write: 4, ReadWrite: 6 } as const;

/** The flags of one property of an Object POD. */
export const PropertyFlag = { ReadOnly: 1, Hardware: 2, HintDict: 4, Mandatory: 8, DontFixate: 16 } as const;

export const Direction = { Input: 0, Output: 1 } as const;

export const PortConfigMode = { none: 0, passthrough: 1, convert: 2, dsp: 3 } as const;

export const Availability = { unknown: 0, no: 1, yes: 2 } as const;

// prettier-ignore
export const NodeCommand = {
  Suspend: 0, Pause: 1, Start: 2, Enable: 3, Disable: 4, Flush: 5, Drain: 6, Marker: 7, ParamBegin: 8,
  ParamEnd: 9, RequestProcess: 10,
} as const;

export const NodeEvent = { Error: 0, Buffering: 1, RequestRefresh: 2, RequestProcess: 3 } as const;

export const DeviceEvent = { ObjectConfig: 0 } as const;

// prettier-ignore
export const NodeFlag = {
  RT: 1, InDynamicPorts: 2, OutDynamicPorts: 4, InPortConfig: 8, OutPortConfig: 16, NeedConfigure: 32,
  Async: 64,
} as const;

// prettier-ignore
export const PortFlag = {
  Removable: 1, Optional: 2, CanAllocBuffers: 4, InPlace: 8, NoRef: 16, Live: 32, Physical: 64,
  Terminal: 128, DynamicData: 0x100,
} as const;

// prettier-ignore
export const IoType = {
  Invalid: 0, Buffers: 1, Range: 2, Clock: 3, Latency: 4, Control: 5, Notify: 6, Position: 7, RateMatch: 8,
  Memory: 9, AsyncBuffers: 10,
} as const;

/** The bits in the status of a Buffers io area. */
export const IoStatus = { Ok: 0, NeedData: 1, HaveData: 2, Stopped: 4, Drained: 8 } as const;

// prettier-ignore
export const MetaType = {
  Invalid: 0, Header: 1, VideoCrop: 2, VideoDamage: 3, Bitmap: 4, Cursor: 5, Control: 6, Busy: 7,
  VideoTransform: 8, SyncTimeline: 9,
} as const;

export const DataType = { Invalid: 0, MemPtr: 1, MemFd: 2, DmaBuf: 3, MemId: 4, SyncObj: 5 } as const;

export const DataFlag = { Readable: 1, Writable: 2, Dynamic: 4, Mappable: 8 } as const;

export const ChunkFlag = { Corrupted: 1, Empty: 2 } as const;

/** What an entry of a Sequence POD holds. */
export const ControlType = { Invalid: 0, Properties: 1, Midi: 2, OSC: 3, UMP: 4 } as const;
