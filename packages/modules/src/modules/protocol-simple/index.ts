import { kind } from '@pipeloom/spa';
import { noEffect, optional, withDefault } from '../../arguments/declare.js';
import { AS_WRITTEN } from '../../arguments/nested.js';
import { commonProperties, propertiesIn } from '../../arguments/properties.js';
import { defineModule, type GraphModule } from '../../definition/module.js';

const BY_ADDRESS = 'only server.address decides where it listens, as in tcp:192.168.1.2:4711';

export const protocolSimple: GraphModule = defineModule({
  name: 'libpipewire-module-protocol-simple',
  description: 'Raw samples over TCP',
  args: {
    addresses: optional('server.address', { ...AS_WRITTEN, expected: 'a list such as [ "tcp:4711" ]' }),
    plays: withDefault('playback', kind.boolean, false),
    captures: withDefault('capture', kind.boolean, false),
    playbackNode: optional('playback.node', kind.text),
    captureNode: optional('capture.node', kind.text),
    common: commonProperties(),
    playback: propertiesIn('playback.props'),
    capture: propertiesIn('capture.props'),
    unread: noEffect({ 'local.ifname': [BY_ADDRESS], 'local.ifaddress': [BY_ADDRESS] }),
  },
  check: async (args, judge) => (await import('./protocol-simple.js')).planSimpleProtocol(args, judge),
  load: async (module, plan) => (await import('./protocol-simple.js')).startSimpleProtocol(module, plan),
  pulse: { 'module-simple-protocol-tcp': async () => (await import('./pulse.js')).simpleProtocolTcp },
});
