import { type Closable, logger, unknown } from '@pipeloom/context';
import { type Dict, dictInt, dictOf } from '@pipeloom/spa';
import { codeOf, type ErrorCode, messageOf, SystemError } from '@pipeloom/sys-native';
import { FIRST_MODULE_INDEX, Limits } from '../limits.js';
import { type Catalog, notFound } from '../remote/catalog.js';
import type { GraphNode } from '../remote/remote.js';
import { ModuleArguments } from './arguments.js';
import type { ModuleHost, ModuleServices, ModuleType } from './module-type.js';
import { MODULE_TYPES, usageOf } from './types.js';

const log = logger('pulse.module');
/** How long the session manager may take to give a new device its ports. */
const CONFIGURE_MS = 2000;

export interface LoadedModule {
  readonly index: number;
  readonly name: string;
  /** As they were given. */
  readonly args: string | undefined;
  readonly props: Dict;
  readonly type: ModuleType;
  readonly host: ModuleHost;
}

interface Entry extends LoadedModule {
  started?: Closable | undefined;
  built?: Closable | undefined;
}

/** The modules that are loaded. They outlive the daemon: only their parts in the graph are made again. */
export class ModuleTable {
  readonly #services: ModuleServices;
  readonly #loaded = new Map<number, Entry>();
  #nextIndex = FIRST_MODULE_INDEX;

  constructor(services: ModuleServices) {
    this.#services = services;
  }

  get(index: number): LoadedModule | undefined {
    return this.#loaded.get(index);
  }

  all(): LoadedModule[] {
    return [...this.#loaded.values()];
  }

  /** Resolves with the index once the module's devices can be used. An error names the module and the reason. */
  async load(name: string, args: string | undefined, catalog: Catalog): Promise<number> {
    let entry: Entry | undefined;
    try {
      entry = this.#prepare(name, args);
      const { index, type, host } = entry;
      entry.started = type.start?.(host);
      entry.built = await type.build?.(host, catalog);
      if (type.build) await usable(catalog, index);
      this.#loaded.set(index, entry);
      this.#services.subscriptions.announce('module', 'new', index);
      return index;
    } catch (error) {
      if (entry) await release(entry);
      const failure = new SystemError(
        (codeOf(error) ?? 'EIO') as ErrorCode,
        `cannot load ${name}: ${messageOf(error)}`,
      );
      throw Object.assign(failure, { cause: error });
    }
  }

  async unload(index: number, catalog?: Catalog): Promise<void> {
    const entry = this.#loaded.get(index) ?? notFound('module', index);
    this.#loaded.delete(index);
    await release(entry);
    await catalog?.remote.until('the end of its nodes', () => nodesOf(catalog, index).length === 0);
    this.#services.subscriptions.announce('module', 'remove', index);
  }

  /** Makes every module's part in a new graph, oldest first, since one may build on another. */
  async rebuild(catalog: Catalog): Promise<void> {
    const builds = [...this.#loaded.values()].map(async (entry) => {
      try {
        entry.built = await entry.type.build?.(entry.host, catalog);
      } catch (error) {
        if (catalog.remote.core.isOpen) entry.host.end(`it cannot be made again: ${messageOf(error)}`);
      }
    });
    await Promise.all(builds);
  }

  /** Lets go of the parts in a graph that is gone. */
  async detach(): Promise<void> {
    await Promise.all([...this.#loaded.values()].map(unbuild));
  }

  async close(): Promise<void> {
    const entries = [...this.#loaded.values()].reverse();
    this.#loaded.clear();
    await Promise.all(entries.map(release));
  }

  #prepare(name: string, text: string | undefined): Entry {
    const type = MODULE_TYPES.get(name);
    if (!type) throw new SystemError('ENOENT', unknown('module', name, MODULE_TYPES.keys()));
    if (type.loadsOnce && this.all().some((module) => module.type === type)) {
      throw new SystemError('EEXIST', 'it is loaded already');
    }
    if (this.#loaded.size >= Limits.modules)
      throw new SystemError('E2BIG', `${Limits.modules} are loaded already`);
    const args = new ModuleArguments(text ?? '');
    for (const key of args.keys.filter((key) => !type.keys.includes(key))) {
      if (!(type.takesProperties && key.includes('.')))
        log.warn(`${name} ignores the ${unknown('argument', key, type.keys)}`);
    }
    const index = this.#nextIndex++;
    const end = (reason: string): void => {
      if (!this.#loaded.has(index)) return;
      log.warn(`unloading ${name} (${index}): ${reason}`);
      void this.unload(index);
    };
    const props = dictOf({ 'module.description': type.description, 'module.usage': usageOf(type) });
    return { index, name, args: text, props, type, host: { ...this.#services, index, args, end } };
  }
}

function nodesOf(catalog: Catalog, index: number): GraphNode[] {
  return (['source', 'sinkInput', 'sourceOutput'] as const)
    .flatMap((role) => catalog.all(role))
    .filter((node) => dictInt(node.props, 'pulse.module.id') === index && catalog.remote.isOurs(node));
}

/** A node has no ports, and takes no volume, until the session manager has configured it. */
async function usable(catalog: Catalog, index: number): Promise<void> {
  const { remote } = catalog;
  await remote.view.settled();
  const nodes = nodesOf(catalog, index);
  const configured = (node: GraphNode): boolean =>
    !remote.has(node) || remote.view.portsOf(node.id).length > 0;
  if (remote.metadata('default')) await remote.hopeFor(() => nodes.every(configured), CONFIGURE_MS);
}

async function closeQuietly(part: Closable | undefined, name: string): Promise<void> {
  try {
    await part?.close();
  } catch (error) {
    log.warn(`cannot close ${name}: ${messageOf(error)}`);
  }
}

function unbuild(entry: Entry): Promise<void> {
  const { built } = entry;
  entry.built = undefined;
  return closeQuietly(built, entry.name);
}

async function release(entry: Entry): Promise<void> {
  await Promise.all([unbuild(entry), closeQuietly(entry.started, entry.name)]);
}
