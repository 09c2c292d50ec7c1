import type { Core, Proxy } from '@pipeloom/client';
import { Node } from '@pipeloom/protocol';
import { type DictInit, dictOf } from '@pipeloom/spa';
import { noEffect } from '../../arguments/declare.js';
import { device, FORMAT, formatProps, layoutOf, readPulseProperties } from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';
import { keepNode } from '../../instance/keep-node.js';

export function createNullSink(core: Core, props: DictInit): Proxy<typeof Node> {
  const usual = { 'media.class': 'Audio/Sink', 'monitor.channel-volumes': true, 'monitor.passthrough': true };
  // The node must end with the connection: a rebuild would otherwise double it.
  const fixed = { 'factory.name': 'support.null-audio-sink', 'object.linger': null };
  return core.createObject('adapter', Node, dictOf(usual, props, fixed));
}

export const nullSink: PulseModule = definePulseModule({
  description: 'A sink that plays to nowhere, with a monitor',
  args: {
    ...device('sink'),
    ...FORMAT,
    dotted: { keys: [], others: /\./, read: readPulseProperties },
    unread: noEffect({
      formats: ['the sink takes only PCM', (text) => text === 'pcm'],
      norewinds: ['no sink ever rewinds', () => true],
      description: ['write sink_properties=device.description=NAME'],
    }),
  },

  prepare(args, { usual }) {
    // Left open, the format is planar float, which Pulse clients see as F32 and which needs no conversion.
    const format = args.format ?? (usual.format === 'F32LE' ? undefined : usual.format);
    const props = dictOf(
      formatProps({ format, rate: args.rate, positions: layoutOf(args, usual.positions) }),
      { 'node.name': args.name ?? 'null-sink' },
      args.dotted,
      args.props,
    );
    const description = `${props.get('node.name') ?? ''} ${props.get('media.class') ?? 'Audio/Sink'} sink`;
    return {
      async build(module) {
        const { core, props: marks } = module.context;
        const node = createNullSink(core, dictOf({ 'node.description': description }, props, marks));
        await keepNode(module, node, 'sink');
      },
    };
  },
});
