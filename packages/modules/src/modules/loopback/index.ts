import { kind } from '@pipeloom/spa';
import { withDefault } from '../../arguments/declare.js';
import { PAIR } from '../../arguments/pair.js';
import { defineModule, type GraphModule } from '../../definition/module.js';

export const loopback: GraphModule = defineModule({
  name: 'libpipewire-module-loopback',
  description: 'What one node takes in comes out of another',
  args: { ...PAIR, delaySeconds: withDefault('target.delay.sec', kind.number(0, 60), 0) },
  load: async (module, args) =>
    (await import('./loopback.js')).startLoopback(module, args, args.delaySeconds),
  pulse: {
    'module-loopback': async () => (await import('./pulse-loopback.js')).pulseLoopback,
    'module-remap-sink': async () => (await import('./pulse-filters.js')).remap('sink'),
    'module-remap-source': async () => (await import('./pulse-filters.js')).remap('source'),
    'module-virtual-sink': async () => (await import('./pulse-filters.js')).virtual('sink'),
    'module-virtual-source': async () => (await import('./pulse-filters.js')).virtual('source'),
  },
});
