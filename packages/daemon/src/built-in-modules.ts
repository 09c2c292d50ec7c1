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

const SETUPS: Readonly<Record<string, readonly [description: string, setUp?: Setup]>> = {
  rt: ['Real-time priority for the data thread'],
  'protocol-native': ['The native protocol', ({ daemon }) => new SecurityContext(daemon)],
  profiler: ['Timings of cycles', ({ daemon }, args) => new Profiler(daemon, args)],
  access: ['Decides what clients may do', ({ daemon }, args) => (daemon.decideAccess = accessPolicy(args))],
  metadata: ['Makes Metadata objects', addMetadataFactory],
  'spa-device-factory': ['Makes devices in the daemon', addDeviceFactory],
  'client-device': ['Lets clients implement devices', addClientDeviceFactory],
  'spa-node-factory': ['Makes nodes in the daemon', (module) => addNodeFactory(module, 'spa-node-factory')],
  adapter: ['Makes audio nodes in the daemon', (module) => addNodeFactory(module, 'adapter')],
  'client-node': ['Lets clients implement nodes', addClientNodeFactory],
  'link-factory': ['Makes links', addLinkFactory],
};

export function builtInModules(daemon: Daemon): Record<string, Loader> {
  const loaded = new Set<string>();
  const entries = Object.entries(SETUPS).map(([short, [description, setUp]]): [string, Loader] => [
    `libpipewire-module-${short}`,
    ({ name, args, props }) => {
      // A drop-in often names one again that the main file has loaded.
      if (loaded.has(name) && short !== 'access') return;
      loaded.add(name);
      const module = new Module(daemon, name, args.text || undefined, description);
      setUp?.(module, props);
    },
  ]);
  return Object.fromEntries(entries);
}
