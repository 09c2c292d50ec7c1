import { kind } from '@pipeloom/spa';
import { optional, required, withDefault } from '../../arguments/declare.js';
import { commonProperties, propertiesIn } from '../../arguments/properties.js';
import { defineModule, type GraphModule } from '../../definition/module.js';

export const pulseTunnel: GraphModule = defineModule({
  name: 'libpipewire-module-pulse-tunnel',
  description: 'A sink or a source that stands for one on a Pulse server',
  args: {
    mode: withDefault('tunnel.mode', kind.oneOf('sink', 'source'), 'sink'),
    server: required('pulse.server.address', { expected: 'an address', parse: (text) => text || undefined }),
    device: optional('target.object', kind.text),
    latencyMs: withDefault('pulse.latency', kind.number(10, 10_000), 200),
    cookiePath: optional('pulse.cookie', kind.text),
    retryMs: withDefault('reconnect.interval.ms', kind.number(0, 2 ** 31 - 1), 0),
    common: commonProperties(),
    stream: propertiesIn('stream.props'),
  },
  check: async (args) => (await import('./pulse-tunnel.js')).planPulseTunnel(args),
  load: async (module, plan) => (await import('./pulse-tunnel.js')).startPulseTunnel(module, plan),
  pulse: {
    'module-tunnel-sink': async () => (await import('./pulse.js')).tunnel('sink'),
    'module-tunnel-source': async () => (await import('./pulse.js')).tunnel('source'),
  },
});
