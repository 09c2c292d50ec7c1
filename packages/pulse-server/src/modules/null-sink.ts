import type { Proxy } from '@pipeloom/client';
import { Node } from '@pipeloom/protocol';
import { type Dict, type DictInit, dictOf } from '@pipeloom/spa';
import { graphProps } from '../clients/proplist.js';
import type { Remote } from '../remote/remote.js';
import { askedFormat, FORMAT_KEYS, formatProps, type ModuleType } from './module-type.js';

export function createNullSink({ core }: Remote, props: DictInit): Proxy<typeof Node> {
  const usual = { 'media.class': 'Audio/Sink', 'monitor.channel-volumes': true, 'monitor.passthrough': true };
  // The node must end with the connection: a rebuild would otherwise double it.
  const fixed = { 'factory.name': 'support.null-audio-sink', 'object.linger': null };
  return core.createObject('adapter', Node, dictOf(usual, props, fixed));
}

export const nullSink: ModuleType = {
  description: 'A sink that plays to nowhere, with a monitor',
  keys: ['sink_name', 'sink_properties', ...FORMAT_KEYS],
  takesProperties: true,

  async build(host, { remote }) {
    const { args, index, usual } = host;
    const extra = args.keys
      .filter((key) => key.includes('.'))
      .map((key) => [key, args.text(key) ?? ''] as const);
    const { format = usual.format, ...asked } = askedFormat(host);
    const props: Dict = dictOf(
      // Left open, the format is planar float, which Pulse clients see as F32 and which needs no conversion.
      formatProps({ ...asked, format: format === 'F32LE' ? args.format() : format }),
      { 'node.name': args.text('sink_name') ?? 'null-sink' },
      graphProps(new Map(extra)),
      args.props('sink_properties'),
    );
    const description = `${props.get('node.name') ?? ''} ${props.get('media.class') ?? 'Audio/Sink'} sink`;
    const node = createNullSink(
      remote,
      dictOf({ 'node.description': description }, props, { 'pulse.module.id': index }),
    );
    await node.bound().catch((error: unknown) => {
      node.destroy();
      throw error;
    });
    node.hooks.on('closed', (cause) => cause === 'removed' && host.end('its sink was destroyed'));
    return { close: () => node.destroy() };
  },
};
