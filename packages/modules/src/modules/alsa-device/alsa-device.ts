import { Node } from '@pipeloom/protocol';
import { MAX_RATE } from '@pipeloom/pulse-protocol';
import { type Dict, type DictInit, dictOf, kind } from '@pipeloom/spa';
import { noEffect, optional, type Unread } from '../../arguments/declare.js';
import {
  device,
  type DeviceKind,
  deviceProps,
  digits,
  FORMAT,
  type Format,
  formatProps,
  isNo,
  isYes,
  layoutOf,
  readPulseProperties,
  YES_OR_NO,
} from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';
import { keepNode } from '../../instance/keep-node.js';

/** 40 %, as a card's output that is new. */
const START_VOLUME = 0.064;

const SOFTWARE = "the card's mixer is left alone, and all volume is done in software";
const TIMER = 'the quantum and api.alsa.headroom set how much is buffered';
const UNREAD: Unread = {
  control: [SOFTWARE],
  ignore_dB: [SOFTWARE, isYes],
  deferred_volume: [SOFTWARE, isNo],
  deferred_volume_safety_margin: [SOFTWARE],
  deferred_volume_extra_delay: [SOFTWARE],
  tsched: ['a timer starts the cycles, unless api.alsa.disable-tsched is set', isYes],
  tsched_buffer_size: [TIMER],
  tsched_buffer_watermark: [TIMER],
  fixed_latency_range: ['an xrun never changes the latency', isYes],
  rewind_safeguard: ['no sink ever rewinds', () => true],
  namereg_fail: ['a name that is taken is used all the same'],
};

export function alsaModule(side: DeviceKind): PulseModule {
  return definePulseModule({
    description: `A ${side} on an ALSA PCM`,
    args: {
      path: optional('device', kind.text),
      card: optional('device_id', kind.text),
      suffix: optional('name', kind.text),
      ...device(side),
      ...FORMAT,
      alternateRate: optional('alternate_rate', digits(0, MAX_RATE)),
      periods: optional('fragments', digits(2, 1024)),
      periodSize: optional('fragment_size', digits(1, 65_536)),
      mmap: optional('mmap', YES_OR_NO),
      dotted: { keys: [], others: /\./, read: readPulseProperties },
      unread: noEffect(UNREAD),
    },

    prepare(args, judge) {
      const { card, suffix } = args;
      if (card !== undefined) judge.ignored('device', 'device_id names the card');
      if (args.name !== undefined) judge.ignored('name', `${side}_name is the whole name`);
      const named = card ?? args.path ?? 'default';
      const name = `alsa_${side === 'sink' ? 'output' : 'input'}.${suffix ?? named}`;
      const description = `ALSA ${side === 'sink' ? 'Sink' : 'Source'} on ${named}`;
      const usual = {
        'api.alsa.path': card === undefined || card.includes(':') ? named : `hw:${card}`,
        'api.alsa.period-num': args.periods,
        'api.alsa.period-size': args.periodSize,
        'api.alsa.disable-mmap': args.mmap === undefined ? undefined : !args.mmap,
        'monitor.channel-volumes': true,
      };
      const own = deviceProps({ ...args, props: dictOf(args.dotted, args.props) }, side, name, description);
      const props = dictOf(usual, wishedFormat(args, judge.rate), startVolume(side, own), own, {
        'factory.name': `api.alsa.pcm.${side}`,
        'pipeloom.alsa.strict': true,
        // The node must end with the connection, or a rebuild would find its PCM busy.
        'object.linger': null,
      });
      return {
        build(module) {
          const { core, props: marks } = module.context;
          return keepNode(module, core.createObject('adapter', Node, dictOf(props, marks)), side);
        },
      };
    },
  });
}

/** What the arguments leave open, the PCM decides. */
function wishedFormat(args: Format & { alternateRate: number | undefined }, graphRate: number): DictInit {
  const { format, rate, alternateRate, channels, map } = args;
  return {
    ...formatProps({ format, positions: map && layoutOf(args, map), rate: alternateRate ? undefined : rate }),
    'audio.channels': map?.length ?? channels,
    'audio.allowed-rates': alternateRate ? `[ ${rate ?? graphRate} ${alternateRate} ]` : undefined,
  };
}

/** A saved volume comes before this. The second key is for WirePlumber, which does not know the first. */
function startVolume(side: DeviceKind, given: Dict): DictInit {
  if (given.has('state.default-volume')) return {};
  return { 'pipeloom.card-volume': true, 'state.default-volume': side === 'sink' ? START_VOLUME : undefined };
}
