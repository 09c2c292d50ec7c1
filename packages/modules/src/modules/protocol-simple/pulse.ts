import { kind } from '@pipeloom/spa';
import { optional, withDefault } from '../../arguments/declare.js';
import { aimAt, askedFormat, FORMAT, TCP_PLACE, tcpAddress, YES_OR_NO } from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { protocolSimple } from './index.js';

export const simpleProtocolTcp: PulseModule = backedBy(protocolSimple, {
  description: 'Plays and records raw samples over TCP',
  args: {
    sink: optional('sink', kind.text),
    source: optional('source', kind.text),
    plays: withDefault('playback', YES_OR_NO, true),
    records: withDefault('record', YES_OR_NO, false),
    ...TCP_PLACE,
    ...FORMAT,
  },
  translate(args, { usual, ignored }) {
    if (!args.plays) ignored('sink', 'playback is off');
    if (!args.records) ignored('source', 'it needs record=true');
    return {
      ...askedFormat(args, usual.positions),
      'server.address': tcpAddress(args, 4711),
      playback: args.plays,
      capture: args.records,
      'playback.props': aimAt(args.sink),
      'capture.props': aimAt(args.source),
    };
  },
});
