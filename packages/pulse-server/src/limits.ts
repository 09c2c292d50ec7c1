/** What one client, or all together, may ask of the server. docs/limits.md lists these too. */
export const Limits = {
  /** On one address, unless its `max-clients` says otherwise. */
  clients: 1024,
  /** Playback, record and upload streams of one client. */
  streamsPerClient: 512,
  /** Commands of one client that wait for their turn. */
  waitingCommands: 4096,
  waitingCommandBytes: 4_194_304,
  /** Entries of one property list, and the size of their keys and values. */
  properties: 256,
  propertyBytes: 65_536,
  /** The buffer of one stream. */
  streamBytes: 4_194_304,
  sampleBytes: 16_777_216,
  /** All samples, with the uploads that are under way. */
  sampleCacheBytes: 134_217_728,
  samples: 1024,
  playingSamples: 64,
  modules: 2048,
  /** How long a connection may stay without a name, in ms. */
  handshakeMs: 60_000,
} as const;

// Objects of the graph take their index from `object.serial`. These ranges lie far above that.
export const FIRST_CLIENT_INDEX = 0x10000000;
export const FIRST_MODULE_INDEX = 0x20000000;
