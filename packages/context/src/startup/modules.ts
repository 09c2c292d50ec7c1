import { type Dict, type JsonObject, jsonToDict, type SourcePosition } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Config } from '../config/config.js';
import { formatProblem, nearest } from '../config/problem.js';
import { logger } from '../log/logger.js';
import { activeEntries, argumentsOf, type StartupEntry } from './entries.js';

const log = logger('pw.conf');

/** Parts of PipeWire that are modules there and always present here. */
export const BUILT_IN_MODULES: readonly string[] = [
  ...['access', 'adapter', 'client-device', 'client-node', 'link-factory', 'metadata', 'profiler'],
  ...[
    'protocol-native',
    'protocol-pulse',
    'rt',
    'rtkit',
    'session-manager',
    'spa-device-factory',
    'spa-node-factory',
  ],
].map((name) => `libpipewire-module-${name}`);

/** An entry of context.modules or context.objects. */
export interface LoadRequest {
  /** That of the module, such as `libpipewire-module-loopback`, or of the factory. */
  readonly name: string;
  readonly args: JsonObject;
  /** The same as properties. */
  readonly props: Dict;
  readonly flags: readonly string[];
  readonly position: SourcePosition;
}

export interface Closable {
  close: () => void | Promise<void>;
}

/** Makes what an entry asks for, or throws. If the result has `close`, it is called at the end. */
export type Loader = (request: LoadRequest) => unknown;

/**
 * Loads context.modules in order. A module that fails, or that is neither built in nor in `loaders`, is
 * reported and skipped. The result closes them all, the last one first.
 */
export async function loadModules(
  config: Config,
  loaders: Readonly<Partial<Record<string, Loader>>>,
): Promise<Closable> {
  const loaded: unknown[] = [];
  for (const entry of activeEntries(config, 'context.modules')) {
    const loader = Object.hasOwn(loaders, entry.name) ? loaders[entry.name] : undefined;
    if (loader) loaded.push(await attempt(config, entry, loader, `load ${entry.name}`));
    else if (!BUILT_IN_MODULES.includes(entry.name)) {
      const message = unsupportedModule(entry.name, Object.keys(loaders));
      log[isOptional(entry) ? 'info' : 'warn'](formatProblem({ position: entry.position, message }));
    }
  }
  return closeAll(loaded);
}

/** The same for context.objects. `create` gets the factory as `name`, and throws if it has none such. */
export async function createObjects(config: Config, create: Loader): Promise<Closable> {
  const created: unknown[] = [];
  for (const entry of activeEntries(config, 'context.objects')) {
    created.push(await attempt(config, entry, create, `create an object with the factory ${entry.name}`));
  }
  return closeAll(created);
}

export function isOptional({ flags }: StartupEntry): boolean {
  return flags.includes('ifexists') || flags.includes('nofail');
}

export function unsupportedModule(name: string, supported: readonly string[]): string {
  const known = [...BUILT_IN_MODULES, ...supported];
  const guess = known.find((other) => other.endsWith(`-${name}`)) ?? nearest(name, known, 2);
  return `pipeloom has no module ${name}, so it is skipped${guess ? ` (did you mean ${guess}?)` : ''}`;
}

async function attempt(
  config: Config,
  entry: StartupEntry,
  loader: Loader,
  action: string,
): Promise<unknown> {
  try {
    const args = argumentsOf(config, entry);
    return await loader({ ...entry, args, props: jsonToDict(args) });
  } catch (error) {
    // Also with nofail: that it does not stop the server is no reason to keep it secret.
    log.warn(formatProblem({ position: entry.position, message: `cannot ${action}: ${messageOf(error)}` }));
    return undefined;
  }
}

function closeAll(things: unknown[]): Closable {
  return {
    async close() {
      for (const thing of things.splice(0).reverse())
        await (thing as Partial<Closable> | null | undefined)?.close?.();
    },
  };
}
