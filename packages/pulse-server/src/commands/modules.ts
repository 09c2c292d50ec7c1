import { UNSET } from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { pulseProps } from '../clients/proplist.js';
import { notFound } from '../graph/catalog.js';
import type { GraphRequest } from './request.js';

function requireLoadingAllowed({ server }: GraphRequest): void {
  if (!server.settings.allowModuleLoading)
    throw new SystemError('EACCES', 'pulse.allow-module-loading is false');
}

export async function load(request: GraphRequest): Promise<void> {
  const { server, catalog, args, reply } = request;
  requireLoadingAllowed(request);
  reply.u32(await server.modules.load(args.string() ?? '', args.string(), catalog));
}

export async function unload(request: GraphRequest): Promise<void> {
  const { server, catalog, args } = request;
  requireLoadingAllowed(request);
  const index = args.u32();
  if (catalog.get('module', index)) throw new SystemError('EACCES', `module ${index} belongs to the daemon`);
  await server.modules.unload(index, catalog);
}

/** A command that a module serves. */
export function extension(request: GraphRequest): void | Promise<void> {
  const { server, args } = request;
  const [index, name] = [args.u32(), args.string()];
  const module = server.modules.all().find((loaded) => loaded.index === index || loaded.name === name);
  return (module?.type.extension ?? notFound('extension', name ?? index))(request);
}

export function info(request: GraphRequest): void {
  writeModule(request, request.args.u32());
}

/** The daemon's modules, and then those of this server. */
export function list(request: GraphRequest): void {
  const { server, catalog } = request;
  for (const object of catalog.all('module')) writeModule(request, catalog.indexOf(object));
  for (const { index } of server.modules.all()) writeModule(request, index);
}

function writeModule({ server, client, catalog, reply }: GraphRequest, index: number): void {
  const native = catalog.get('module', index);
  const module: { name?: string | null; args?: string | null | undefined; props: Dict } =
    native?.info ?? server.modules.get(index) ?? notFound('module', index);
  // The last number is how many use it, which is not counted.
  reply
    .u32(index)
    .string(module.name ?? '')
    .string(module.args ?? undefined)
    .u32(UNSET);
  if (client.version >= 15) reply.proplist(pulseProps(module.props));
  else reply.bool(false);
}
