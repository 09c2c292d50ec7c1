import type { GraphRequest } from '../clients/request.js';
import type { GraphNode } from '../remote/remote.js';
import type { StreamRole } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';

/** Finds a stream that the client may change: any, unless the client is restricted. */
export function requireOwnStream(
  { client, catalog }: GraphRequest,
  streams: StreamTable,
  role: StreamRole,
  index: number,
): GraphNode {
  const node = catalog.require(role, index);
  if (streams.get(index)?.client !== client) client.requireTrust('change the stream of another');
  return node;
}
