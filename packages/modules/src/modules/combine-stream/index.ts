import { kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { noEffect, optional, withDefault } from '../../arguments/declare.js';
import { AT_GRAPH_FORMAT, commonProperties, isFalse, propertiesIn } from '../../arguments/properties.js';
import { defineModule, type GraphModule } from '../../definition/module.js';
import { MEMBER_RULES } from './rules.js';

export const combineStream: GraphModule = defineModule({
  name: 'libpipewire-module-combine-stream',
  description: 'One node that stands for many',
  args: {
    mode: withDefault('combine.mode', kind.oneOf('sink', 'capture', 'source', 'playback'), 'sink'),
    common: commonProperties(AT_GRAPH_FORMAT),
    combined: propertiesIn('combine.props', AT_GRAPH_FORMAT),
    streams: propertiesIn('stream.props', AT_GRAPH_FORMAT),
    rules: optional('stream.rules', MEMBER_RULES),
    onDemand: { ...optional('combine.on-demand-streams', kind.boolean), usage: undefined },
    unread: noEffect({
      'combine.latency-compensate': ['no member is delayed to match the slowest', isFalse],
    }),
  },
  check(args) {
    if (args.onDemand) throw new SystemError('ENOTSUP', 'combine.on-demand-streams is not supported');
    return args;
  },
  load: async (module, args) => (await import('./combine-stream.js')).startCombineStream(module, args),
  pulse: { 'module-combine-sink': async () => (await import('./pulse.js')).combineSink },
});
