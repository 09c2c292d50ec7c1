// The parts of the daemon that `context.modules` switches on, under the names of PipeWire's modules.
import type { Loader } from '@pipeloom/context';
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

export const PROTOCOL_MODULE = 'libpipewire-module-protocol-native';

type Setup = (module: Module, args: Dict) => unknown;

function setupsOf(daemon: Daemon): Record<string, readonly [description: string, setUp?: Setup]> {
  const { registry, clients, scheduler, settings, nodeContext, deviceRules, wakeups } = daemon;
  const nodeFactory =
    (name: string): Setup =>
    (module) =>
      addNodeFactory(module, name, nodeContext, wakeups);
  return {
    rt: ['Real-time priority for the data thread'],
    'protocol-native': ['The native protocol', () => new SecurityContext(registry, clients)],
    profiler: ['Timings of cycles', (_, args) => new Profiler(registry, () => scheduler.running, args)],
    access: ['Decides what clients may do', (_, args) => (clients.decideAccess = accessPolicy(args))],
    metadata: ['Makes Metadata objects', addMetadataFactory],
    'spa-device-factory': [
      'Makes devices in the daemon',
      (module) => addDeviceFactory(module, deviceRules, scheduler.nodes),
    ],
    'client-device': [
      'Lets clients implement devices',
      (module) => addClientDeviceFactory(module, deviceRules),
    ],
    'spa-node-factory': ['Makes nodes in the daemon', nodeFactory('spa-node-factory')],
    adapter: ['Makes audio nodes in the daemon', nodeFactory('adapter')],
    'client-node': ['Lets clients implement nodes', (module) => addClientNodeFactory(module, nodeContext)],
    'link-factory': [
      'Makes links',
      (module, args) => addLinkFactory(module, args, scheduler.nodes, settings),
    ],
  };
}

export function builtInModules(daemon: Daemon): Record<string, Loader> {
  const loaded = new Set<string>();
  const entries = Object.entries(setupsOf(daemon)).map(([short, [description, setUp]]): [string, Loader] => [
    `libpipewire-module-${short}`,
    ({ name, args, props }) => {
      // A drop-in often names one again that the main file has loaded.
      if (loaded.has(name) && short !== 'access') return;
      loaded.add(name);
      const module = new Module(daemon.registry, name, args.text || undefined, description);
      setUp?.(module, props);
    },
  ]);
  return Object.fromEntries(entries);
}
