import { kind } from '@pipeloom/spa';
import { noEffect, optional, withDefault } from '../../arguments/declare.js';
import { commonProperties, isFalse, propertiesIn } from '../../arguments/properties.js';
import { defineModule, type GraphModule } from '../../definition/module.js';

export const pipeTunnel: GraphModule = defineModule({
  name: 'libpipewire-module-pipe-tunnel',
  description: 'Raw samples to or from a FIFO',
  args: {
    mode: withDefault('tunnel.mode', kind.oneOf('playback', 'source', 'capture', 'sink'), 'playback'),
    path: optional('pipe.filename', kind.text),
    common: commonProperties(),
    stream: propertiesIn('stream.props'),
    unread: noEffect({ 'tunnel.may-pause': ['the node runs on while the FIFO is empty or full', isFalse] }),
  },
  check: async (args) => (await import('./pipe-tunnel.js')).planPipeTunnel(args),
  load: async (module, plan) => (await import('./pipe-tunnel.js')).startPipeTunnel(module, plan),
  pulse: {
    'module-pipe-sink': async () => (await import('./pulse.js')).pipe('sink'),
    'module-pipe-source': async () => (await import('./pulse.js')).pipe('source'),
  },
});
