/** Stands for "none" or "any" wherever an id is expected. */
export const INVALID_ID = 0xffffffff;
/** The id of the core, both as a global and as an object of a connection. */
export const CORE_ID = 0;
/** The id of the object through which a connection reaches its own client. */
export const CLIENT_ID = 1;
/** The PipeWire release whose protocol this is. */
export const PIPEWIRE_VERSION = '1.4.2';

/** A client's rights on a global. */
export const Permission = {
  /** See it and get its events. */
  Read: 0o400,
  /** Call methods that change it. */
  Write: 0o200,
  /** Call methods. */
  Execute: 0o100,
  /** Link it to a node that it cannot see. */
  Link: 0o020,
  /** Set metadata about it. */
  Metadata: 0o010,
  /** What an unrestricted client has. */
  All: 0o710,
  /** In an update: drop the entry, so that the default applies again. */
  Invalid: 0xffffffff,
} as const;

export const NodeState = { Error: -1, Creating: 0, Suspended: 1, Idle: 2, Running: 3 } as const;
export const LinkState = {
  Error: -2,
  Unlinked: -1,
  Init: 0,
  Negotiating: 1,
  Allocating: 2,
  Paused: 3,
  Active: 4,
} as const;

/** The flags of `Core.events.addMem`. */
export const MemoryFlag = { Readable: 1, Writable: 2, ReadWrite: 3, Unmappable: 64 } as const;

// The bits of `changeMask` in `info` events. Core, Client, Module and Factory have only properties.
export const InfoChange = { Props: 1, All: 1 } as const;
export const DeviceChange = { Props: 1, Params: 2, All: 3 } as const;
export const NodeChange = { InputPorts: 1, OutputPorts: 2, State: 4, Props: 8, Params: 16, All: 31 } as const;
export const PortChange = { Props: 1, Params: 2, All: 3 } as const;
export const LinkChange = { State: 1, Format: 2, Props: 4, All: 7 } as const;

// The bits of `changeMask` in what a client says about the nodes and devices that it implements.
export const ClientNodeUpdate = { Params: 1, Info: 2 } as const;
export const ClientNodeChange = { Flags: 1, Props: 2, Params: 4, All: 7 } as const;
export const ClientPortChange = { Flags: 1, Rate: 2, Props: 4, Params: 8, All: 15 } as const;
export const ClientDeviceChange = { Flags: 1, Props: 2, Params: 4, All: 7 } as const;
export const DeviceObjectChange = { Flags: 1, Props: 2, All: 3 } as const;
