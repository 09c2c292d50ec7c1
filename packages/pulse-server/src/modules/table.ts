import { logger } from '@pipeloom/context';
import {
  isPulseModule,
  logProblem,
  pulseCommands,
  type PulseHost,
  PulseInstance,
  type PulseRequest,
  requirePulseModule,
} from '@pipeloom/modules';
import { type AudioFormat, dictInt } from '@pipeloom/spa';
import { codeOf, type ErrorCode, messageOf, SystemError } from '@pipeloom/sys-native';
import type { GraphRequest } from '../clients/request.js';
import type { Subscriptions } from '../clients/subscriptions.js';
import { FIRST_MODULE_INDEX, Limits } from '../limits.js';
import { type Catalog, notFound } from '../remote/catalog.js';
import type { GraphNode } from '../remote/remote.js';
import type { StreamTable } from '../streams/table.js';
import { graphForModules, requestForModules } from './host.js';

const log = logger('pulse.module');
/** How long the session manager may take to give a new device its ports. */
const CONFIGURE_MS = 2000;

export interface ModuleServices extends Omit<PulseHost, 'publish'> {
  /** `pulse.default.format` and `pulse.default.position`. */
  readonly usual: Omit<AudioFormat, 'rate'>;
  readonly subscriptions: Subscriptions;
  readonly streams: StreamTable;
}

/** The modules that are loaded. They outlive the daemon: only their parts in the graph are made again. */
export class ModuleTable {
  readonly #services: ModuleServices;
  readonly #host: PulseHost;
  readonly #loaded = new Map<number, PulseInstance>();
  /** Those and the ones that are still loading, oldest first. */
  readonly #alive = new Set<PulseInstance>();
  #nextIndex = FIRST_MODULE_INDEX;
  #isClosed = false;

  constructor(services: ModuleServices) {
    const { config, listen, subscriptions } = (this.#services = services);
    this.#host = { config, listen, publish: (extension, event) => subscriptions.publish(extension, event) };
  }

  get(index: number): PulseInstance | undefined {
    return this.#loaded.get(index);
  }

  all(): PulseInstance[] {
    return [...this.#loaded.values()];
  }

  /** Resolves with the index once the module's devices can be used. An error names the module and the reason. */
  async load(request: PulseRequest, catalog: Catalog): Promise<number> {
    try {
      return await this.#load(request, catalog);
    } catch (error) {
      const message = `cannot load ${request.name}: ${messageOf(error)}`;
      throw new SystemError((codeOf(error) ?? 'EIO') as ErrorCode, message, { cause: error });
    }
  }

  /** Runs `pulse.cmd`. A module that fails is reported and skipped, so that one bad line does not cost all sound. */
  async loadConfigured(catalog: Catalog): Promise<void> {
    for (const command of pulseCommands(this.#services.config)) {
      await this.load(command, catalog).catch((error: unknown) =>
        logProblem('error', command.position, messageOf(error)),
      );
    }
  }

  async unload(index: number, catalog?: Catalog): Promise<void> {
    const module = this.#loaded.get(index) ?? notFound('module', index);
    this.#loaded.delete(index);
    try {
      await module.close();
      await catalog?.remote.until('the end of its nodes', () => nodesOf(catalog, index).length === 0);
    } finally {
      this.#services.subscriptions.announce('module', 'remove', index);
    }
  }

  /** Makes every module's part in a new graph, oldest first, since one may build on another. */
  async rebuild(catalog: Catalog): Promise<void> {
    const graph = graphForModules(catalog);
    const builds = this.all().map((module) =>
      module.build(graph).catch((error: unknown) => {
        if (graph.core.isOpen) module.guard.fail(new Error(`it cannot be made again: ${messageOf(error)}`));
      }),
    );
    await Promise.all(builds);
  }

  /** Has a module serve a command of its own. */
  extension(request: GraphRequest, index: number, name: string | undefined): void | Promise<void> {
    const { subscriptions, streams } = this.#services;
    const module = this.all().find((loaded) => loaded.index === index || loaded.name === name);
    const serve = module?.type.extension ?? notFound('extension', name ?? index);
    return serve(requestForModules(request, subscriptions, streams));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#loaded.clear();
    await Promise.all([...this.#alive].reverse().map((module) => module.close()));
  }

  async #load(request: PulseRequest, catalog: Catalog): Promise<number> {
    const { name } = request;
    const type = await requirePulseModule(name);
    if (this.#isClosed) throw new SystemError('ECANCELED', 'the server is closing');
    if (type.loadsOnce && [...this.#alive].some((other) => other.name === name))
      throw new SystemError('EEXIST', 'it is loaded already');
    if (this.#alive.size >= Limits.modules)
      throw new SystemError('E2BIG', `${Limits.modules} are loaded already`);
    const index = this.#nextIndex++;
    const module = new PulseInstance(type, request, { host: this.#host, index });
    this.#alive.add(module);
    module.on('closed', () => this.#alive.delete(module));
    await module.open(async () => {
      await module.load(graphForModules(catalog), this.#services.usual);
      if (module.hasGraphPart) await usable(catalog, index);
      // The next daemon's rebuild may have passed it by.
      if (module.hasGraphPart && !catalog.remote.core.isOpen)
        throw new SystemError('ECONNRESET', 'the daemon has gone meanwhile');
    });
    module.requireOpen();
    this.#loaded.set(index, module);
    module.on('failed', ({ message }) => {
      log.warn(`unloading ${name} (${index}): ${message}`);
      void this.unload(index);
    });
    this.#services.subscriptions.announce('module', 'new', index);
    return index;
  }
}

/** The answer to `pactl send-message /core pipewire-pulse:describe-module NAME`. */
export async function describeModule(name: string): Promise<string> {
  if (!isPulseModule(name)) return 'Failed to open module.\n';
  const { description, usage, loadsOnce } = await requirePulseModule(name);
  return `Name: ${name}\nDescription: ${description}\nUsage: ${usage}\nLoad Once: ${loadsOnce ? 'Yes' : 'No'}\n`;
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
