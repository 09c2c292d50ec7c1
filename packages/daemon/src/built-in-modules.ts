// The parts of the daemon that `context.modules` switches on, and the listing of all modules.
import type { DaemonHost, DaemonPart } from '@pipeloom/modules';
import type { Dict } from '@pipeloom/spa';
import { Module } from './core/module.js';
import type { Daemon } from './daemon.js';
import { addClientNodeFactory } from './factories/client-node-factory.js';
import { addClientDeviceFactory, addDeviceFactory } from './factories/device-factories.js';
import { addLinkFactory } from './factories/link-factory.js';
import { addMetadataFactory } from './factories/metadata-factory.js';
import { addNodeFactory } from './factories/node-factory.js';
import { Profiler } from './profiler.js';
import { accessPolicy } from './server/access.js';
import { SecurityContext } from './server/security-context.js';

type Setup = (module: Module, args: Dict) => unknown;

function setupsOf(daemon: Daemon): Record<DaemonPart, Setup> {
  const { registry, clients, scheduler, settings, nodeContext, deviceRules, wakeups } = daemon;
  const nodeFactory =
    (name: string): Setup =>
    (module) =>
      addNodeFactory(module, name, nodeContext, wakeups);
  return {
    // The data thread has its priority before any module loads.
    rt: () => undefined,
    'protocol-native': () => new SecurityContext(registry, clients),
    profiler: (_, args) => new Profiler(registry, () => scheduler.running, args),
    access: (_, args) => (clients.decideAccess = accessPolicy(args)),
    metadata: addMetadataFactory,
    'spa-device-factory': (module) => addDeviceFactory(module, deviceRules, scheduler.nodes),
    'client-device': (module) => addClientDeviceFactory(module, deviceRules),
    'spa-node-factory': nodeFactory('spa-node-factory'),
    adapter: nodeFactory('adapter'),
    'client-node': (module) => addClientNodeFactory(module, nodeContext),
    'link-factory': (module, args) => addLinkFactory(module, args, scheduler.nodes, settings),
  };
}

export function hostForModules(daemon: Daemon): DaemonHost {
  const setups = setupsOf(daemon);
  return {
    addPart(part, listing, args) {
      const module = new Module(daemon.registry, listing);
      try {
        setups[part](module, args);
      } catch (error) {
        module.destroy();
        throw error;
      }
    },
    list(listing, unload) {
      const module = new Module(daemon.registry, listing);
      module.lifetime.on('destroyed', unload);
      return { close: () => module.destroy() };
    },
  };
}
