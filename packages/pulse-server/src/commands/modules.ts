import { UNSET } from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import type { ModuleTable } from '../modules/table.js';
import { notFound } from '../remote/catalog.js';

function requireLoadingAllowed(allowed: boolean): void {
  if (!allowed) throw new SystemError('EACCES', 'pulse.allow-module-loading is false');
}

export async function load(request: GraphRequest, modules: ModuleTable, allowed: boolean): Promise<void> {
  const { catalog, args, reply } = request;
  requireLoadingAllowed(allowed);
  reply.u32(await modules.load({ name: args.string() ?? '', args: args.string() }, catalog));
}

export async function unload(request: GraphRequest, modules: ModuleTable, allowed: boolean): Promise<void> {
  const { catalog, args } = request;
  requireLoadingAllowed(allowed);
  const index = args.u32();
  if (catalog.get('module', index)) throw new SystemError('EACCES', `module ${index} belongs to the daemon`);
  await modules.unload(index, catalog);
}

/** A command that a module serves. */
export function extension(request: GraphRequest, modules: ModuleTable): void | Promise<void> {
  const { args } = request;
  return modules.extension(request, args.u32(), args.string());
}

export function info(request: GraphRequest, modules: ModuleTable): void {
  writeModule(request, modules, request.args.u32());
}

/** The daemon's modules, and then those of this server. */
export function list(request: GraphRequest, modules: ModuleTable): void {
  const { catalog } = request;
  for (const object of catalog.all('module')) writeModule(request, modules, catalog.indexOf(object));
  for (const { index } of modules.all()) writeModule(request, modules, index);
}

function writeModule({ client, catalog, reply }: GraphRequest, modules: ModuleTable, index: number): void {
  const native = catalog.get('module', index);
  const module: { name?: string | null; args?: string | null | undefined; props: Dict } =
    native?.info ?? modules.get(index) ?? notFound('module', index);
  // The last number is how many use it, which is not counted.
  reply
    .u32(index)
    .string(module.name ?? '')
    .string(module.args ?? undefined)
    .u32(UNSET);
  if (client.version >= 15) reply.proplist(pulseProps(module.props));
  else reply.bool(false);
}
