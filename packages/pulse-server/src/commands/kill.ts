import { SystemError } from '@pipeloom/sys-native';
import type { GraphRequest } from '../clients/request.js';
import type { ClientTable } from '../clients/table.js';
import type { StreamRole } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';
import { requireOwnStream } from './own-stream.js';

export async function killStream(
  request: GraphRequest,
  streams: StreamTable,
  role: StreamRole,
): Promise<void> {
  const { client, remote, args } = request;
  const index = args.u32();
  const node = requireOwnStream(request, streams, role, index);
  const own = streams.get(index);
  if (own) own.kill(`${client.label} killed it`);
  else await remote.view.destroy(node.id);
  await remote.until('the end of the stream', () => !remote.has(node));
}

export async function killClient(
  { client, catalog, remote, args }: GraphRequest,
  clients: ClientTable,
): Promise<void> {
  const index = args.u32();
  if (index !== client.index) client.requireTrust('kill another');
  const own = clients.get(index);
  if (own) return own.close(`${client.label} killed it`);
  const { id } = catalog.require('client', index);
  if (id === remote.core.client.globalId)
    throw new SystemError('EACCES', 'that client is the pulse server itself');
  await remote.view.destroy(id);
}
