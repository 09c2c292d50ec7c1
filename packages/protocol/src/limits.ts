/** What one peer may send or make us hold. Each is well above real use. */
export const Limits = {
  /** Bytes of one message's payload. */
  messageBytes: 4_194_304,
  /** Descriptors that have arrived ahead of their messages, and so also those of one message. */
  receivedFds: 1024,
  /** Bytes that wait for a peer that does not read. */
  queuedBytes: 33_554_432,
  /** Descriptors that wait for a peer that does not read. */
  queuedFds: 2048,
  /** Items of one list in a message: params, permissions, buffers. */
  listItems: 4096,
  /** Properties in one dictionary. */
  properties: 1024,
  /** Kinds of param that one object lists. */
  paramInfos: 128,
} as const;
