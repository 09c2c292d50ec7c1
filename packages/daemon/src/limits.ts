import { SystemError } from '@pipeloom/sys-native';

/** What clients may make the daemon hold. Each is well above real use. Those on messages are the protocol's. */
export const Limits = {
  /** Connections at one time. */
  clients: 4096,
  /** Objects in the registry. */
  globals: 131_072,
  /** Proxies of one client. */
  objectsPerClient: 65_536,
  /** Nodes, devices, metadata and security contexts that one client has made and that still exist. */
  creationsPerClient: 4096,
  portsPerNode: 2048,
  linksPerPort: 2048,
  /** Properties of one object. */
  properties: 1024,
  /** Characters in the keys and values of one object's properties. */
  propertyBytes: 262_144,
  /** Bytes of one param, command or event. */
  paramBytes: 262_144,
  /** Params of one kind on a client's device. */
  paramsOfOneKind: 1024,
  /** Buffers of one port, and planes of one buffer. */
  buffers: 64,
  /** Bytes of buffers on one port that is not for video. */
  audioBufferBytes: 16_777_216,
  /** Bytes of buffers on the output ports of one client. Only the pages that are written cost memory. */
  bufferBytesPerClient: 1_073_741_824,
  /** Entries in one metadata object. */
  metadataEntries: 16_384,
  /** Characters in all the entries of one metadata object. */
  metadataBytes: 4_194_304,
  metadataTypeBytes: 256,
  /** Milliseconds for which one client's silence may hold up another. */
  patienceMs: 1000,
} as const;

/** Throws ENOSPC if `amount` is over a limit. */
export function enforce(amount: number, limit: number, what: string): void {
  if (amount > limit) throw new SystemError('ENOSPC', `the limit of ${limit} ${what} is exceeded`);
}
