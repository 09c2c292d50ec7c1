import type { Core } from '@pipeloom/client';
import { type Config, type Loader, logger } from '@pipeloom/context';
import type { JsonObject } from '@pipeloom/spa';
import type { FeedScript } from './bridge/messages.js';
import { GraphModule, type ModuleContext } from './graph-module.js';

const log = logger('pw.module');

type Start = (module: GraphModule, args: JsonObject) => void | Promise<void>;

/** Each is imported on first use, so that a process without modules does not pay for them. */
const MODULES: Readonly<Record<ModuleName, () => Promise<Start>>> = {
  'libpipewire-module-combine-stream': async () => (await import('./combine-stream.js')).startCombineStream,
  'libpipewire-module-filter-chain': async () =>
    (await import('./filter-chain/filter-chain.js')).startFilterChain,
  'libpipewire-module-loopback': async () => (await import('./loopback.js')).startLoopback,
  'libpipewire-module-pipe-tunnel': async () => (await import('./tunnels/pipe-tunnel.js')).startPipeTunnel,
  'libpipewire-module-protocol-simple': async () =>
    (await import('./tunnels/protocol-simple.js')).startSimpleProtocol,
  'libpipewire-module-pulse-tunnel': async () => (await import('./tunnels/pulse-tunnel.js')).startPulseTunnel,
};

export type ModuleName =
  `libpipewire-module-${'combine-stream' | 'filter-chain' | 'loopback' | 'pipe-tunnel' | 'protocol-simple' | 'pulse-tunnel'}`;
export const MODULE_NAMES: readonly string[] = Object.keys(MODULES);

/** Resolves once the module's nodes exist. If it fails, nothing of it is left. */
export async function loadModule(
  name: ModuleName,
  context: ModuleContext,
  args: JsonObject,
): Promise<GraphModule> {
  const start: Start = await MODULES[name]();
  return startModule(context, (module) => start(module, args));
}

/** Throws what loading a filter chain would throw about its graph. It needs no server. */
export async function checkFilterGraph(args: JsonObject): Promise<void> {
  await (await import('./filter-chain/read-graph.js')).readGraph(args);
}

/** A filter whose work is a script on the data thread. `args` are those of a loopback. */
export async function loadScriptFilter(
  context: ModuleContext,
  args: JsonObject,
  script: FeedScript,
): Promise<GraphModule> {
  const { openPair } = await import('./bridge/pair.js');
  return startModule(context, (module) => openPair(module, 'filter', args, { script }));
}

async function startModule(
  context: ModuleContext,
  start: (module: GraphModule) => unknown,
): Promise<GraphModule> {
  const module = new GraphModule(context);
  try {
    await start(module);
    await module.ready();
    return module;
  } catch (error) {
    await module.close();
    throw error;
  }
}

/** For `context.modules`. The connection is opened only when a module needs it. */
export function moduleLoaders(config: Config, open: () => Promise<Core>): Record<string, Loader> {
  const load: Loader = async ({ name, args }) => {
    const module = await loadModule(name as ModuleName, { core: await open(), config }, args);
    module.on('failed', (error) => log.warn(`${name} has ended: ${error.message}`));
    return module;
  };
  return Object.fromEntries(MODULE_NAMES.map((name) => [name, load]));
}
