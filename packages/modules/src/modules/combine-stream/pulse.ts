import { dictOf, kind } from '@pipeloom/spa';
import { noEffect, optional } from '../../arguments/declare.js';
import { AT_GRAPH_FORMAT } from '../../arguments/properties.js';
import {
  askedFormat,
  device,
  deviceProps,
  isNo,
  LAYOUT,
  NO_CONVERSION,
  REMIX,
  remixProps,
} from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { combineStream } from './index.js';

export const combineSink: PulseModule = backedBy(combineStream, {
  description: 'A sink that plays on several others',
  args: {
    ...device('sink', AT_GRAPH_FORMAT),
    sinks: optional('sinks', kind.text),
    slaves: optional('slaves', kind.text),
    remix: REMIX,
    ...LAYOUT,
    unread: noEffect({
      ...NO_CONVERSION,
      latency_compensate: ['no sink is delayed to match the slowest', isNo],
      adjust_time: ["the graph keeps the sinks' clocks in step by itself", (text) => Number(text) === 0],
    }),
  },

  translate(args, { usual, ignored }) {
    if (args.sinks !== undefined) ignored('slaves', 'sinks is given too');
    const names = (args.sinks ?? args.slaves)?.split(',').filter(Boolean) ?? [undefined];
    return {
      'combine.props': dictOf(
        askedFormat(args, usual.positions),
        deviceProps(args, 'sink', 'combined', args.name ?? 'combined'),
      ),
      'stream.props': remixProps(args.remix),
      'stream.rules': [
        {
          matches: names.map((name) => ({ 'media.class': 'Audio/Sink', 'node.name': name })),
          actions: { 'create-stream': {} },
        },
      ],
    };
  },
});
