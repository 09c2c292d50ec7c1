import { type Dict, dictOf, kind } from '@pipeloom/spa';
import { noEffect, optional } from '../../arguments/declare.js';
import { AT_GRAPH_FORMAT } from '../../arguments/properties.js';
import {
  aimAt,
  askedFormat,
  digits,
  LAYOUT,
  NO_CONVERSION,
  propertyList,
  REMIX,
  remixProps,
  YES_OR_NO,
} from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { loopback } from './index.js';

const USUAL_CYCLE_MS = 22;
const ONE_CLOCK = "both ends run on the graph's clock, so the delay never needs adjusting";
const isZero = (text: string): boolean => Number(text) === 0;

export const pulseLoopback: PulseModule = backedBy(loopback, {
  description: 'Plays a source on a sink',
  args: {
    source: optional('source', kind.text),
    sink: optional('sink', kind.text),
    millis: optional('latency_msec', digits(1, 30_000)),
    sinkProps: propertyList('sink_input_properties', AT_GRAPH_FORMAT),
    sourceProps: propertyList('source_output_properties', AT_GRAPH_FORMAT),
    sourceStays: optional('source_dont_move', YES_OR_NO),
    sinkStays: optional('sink_dont_move', YES_OR_NO),
    remix: REMIX,
    ...LAYOUT,
    unread: noEffect({
      ...NO_CONVERSION,
      adjust_time: [ONE_CLOCK, isZero],
      adjust_threshold_usec: [ONE_CLOCK],
      fast_adjust_threshold_msec: [ONE_CLOCK, isZero],
      max_latency_msec: ['the delay never grows by itself', () => true],
      log_interval: ['the module logs no figures; pw-top shows them', isZero],
    }),
  },

  translate(args, { usual }) {
    const { millis } = args;
    const side = (target: string | undefined, stays: boolean | undefined, props: Dict): Dict =>
      dictOf(aimAt(target), remixProps(args.remix), { 'node.dont-reconnect': stays }, props);
    return {
      ...askedFormat(args, usual.positions),
      // Each of the two devices holds a cycle. What is asked for beyond the usual cycle is a plain delay.
      'node.latency': millis && `${Math.min(millis, 2 * USUAL_CYCLE_MS)}/2000`,
      'target.delay.sec': millis && Math.max(0, millis - 2 * USUAL_CYCLE_MS) / 1000,
      'capture.props': side(args.source, args.sourceStays, args.sourceProps),
      'playback.props': side(args.sink, args.sinkStays, args.sinkProps),
    };
  },
});
