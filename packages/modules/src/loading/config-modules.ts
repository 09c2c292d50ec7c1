// Loads `context.modules` in a service.
import type { Core } from '@pipeloom/client';
import {
  activeEntries,
  argumentsOf,
  type Closable,
  type Config,
  formatProblem,
  keysIn,
  logger,
  type StartupEntry,
} from '@pipeloom/context';
import { type Dict, dictOf, JsonSyntaxError, jsonToDict } from '@pipeloom/spa';
import { argumentUsage } from '../arguments/declare.js';
import type { BuiltInModule, GraphModule } from '../definition/module.js';
import type { ModuleInstance } from '../instance/instance.js';
import { type DaemonPart, daemonPartOf } from '../modules/built-in/index.js';
import { findModule } from './find.js';
import { loadModule } from './load.js';
import { logProblem } from './log.js';
import { reportFailure, reviewEntry, reviewSections, unsupportedModule } from './review.js';

const log = logger('pw.module');

/** What the daemon shows of a module. */
export interface ModuleListing {
  readonly name: string;
  /** As written. */
  readonly args: string | undefined;
  readonly description: string;
  readonly usage: string | undefined;
}

export interface DaemonHost {
  /** Switches on a part of the daemon, and lists it. */
  readonly addPart: (part: DaemonPart, listing: ModuleListing, args: Dict) => void;
  /** Lists a module until the result is closed. Whoever destroys the listing calls `unload`. */
  readonly list: (listing: ModuleListing, unload: () => void) => { close: () => void };
}

export interface ConfigHost {
  /** It is called only when a module needs a connection. */
  readonly connect: () => Core | Promise<Core>;
  readonly daemon?: DaemonHost;
}

/** Loads them in order. One that fails is reported and skipped. The result closes them all, the last one first. */
export async function loadConfigModules(config: Config, host: ConfigHost): Promise<Closable> {
  const review = { config, isDaemon: host.daemon !== undefined, report: logProblem };
  const loaded: ModuleInstance[] = [];
  const parts = new Set<DaemonPart>();
  reviewSections(review);
  for (const entry of activeEntries(config, 'context.modules')) {
    const module = findModule(entry.name);
    try {
      if (!module) reportUnsupported(entry);
      else if (!reviewEntry(module, entry, review)) continue;
      else if (module.kind === 'graph') loaded.push(await loadEntry(module, config, entry, host));
      else if (host.daemon) addPart(module, config, entry, host.daemon, parts);
    } catch (error) {
      // Also with nofail: that it does not stop the server is no reason to keep it secret.
      reportFailure(entry.name, entry.position, error, logProblem);
    }
  }
  return {
    async close() {
      for (const module of loaded.splice(0).reverse()) await module.close();
    },
  };
}

function reportUnsupported({ name, flags, position }: StartupEntry): void {
  const isOptional = flags.includes('ifexists') || flags.includes('nofail');
  log[isOptional ? 'info' : 'warn'](formatProblem({ position, message: unsupportedModule(name) }));
}

async function loadEntry(
  { name, description, usage }: GraphModule,
  config: Config,
  entry: StartupEntry,
  host: ConfigHost,
): Promise<ModuleInstance> {
  const args = argumentsOf(config, entry);
  const module = await loadModule(name, { core: await host.connect(), config }, args);
  module.requireOpen();
  module.on('failed', ({ message }) => logProblem('error', entry.position, `${name} has ended: ${message}`));
  const unload = (): void => void module.close();
  const listed = host.daemon?.list({ name, args: args.text, description, usage: usage() }, unload);
  if (listed) module.own(listed);
  return module;
}

function addPart(
  { name, description, scope }: BuiltInModule,
  config: Config,
  entry: StartupEntry,
  daemon: DaemonHost,
  added: Set<DaemonPart>,
): void {
  const part = daemonPartOf(name);
  // A drop-in often names one again that the main file has loaded. Its arguments are then added to the first's,
  // but a later access policy replaces an earlier one.
  if (!part || (added.has(part) && part !== 'access')) return;
  added.add(part);
  const own = argumentsOf(config, entry);
  const usage = new Set(
    keysIn(scope).flatMap((key) => ('kind' in key ? argumentUsage(key.name, key.kind) : [])),
  );
  const listing = {
    name,
    args: own.text || undefined,
    description,
    usage: [...usage].join(' ') || undefined,
  };
  daemon.addPart(part, listing, part === 'access' ? jsonToDict(own) : mergedArguments(config, name));
}

/** An entry whose arguments cannot be read is reported in its turn. It must not cost the daemon a factory. */
function mergedArguments(config: Config, name: string): Dict {
  const each = activeEntries(config, 'context.modules').map((entry) => {
    try {
      return entry.name === name ? jsonToDict(argumentsOf(config, entry)) : undefined;
    } catch (error) {
      if (error instanceof JsonSyntaxError) return undefined;
      throw error;
    }
  });
  return dictOf(...each);
}
