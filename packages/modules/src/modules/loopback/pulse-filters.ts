// The Pulse modules that put a device of their own before another, the master.
import { dictOf, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { noEffect, optional, type Unread } from '../../arguments/declare.js';
import { AT_GRAPH_FORMAT } from '../../arguments/properties.js';
import {
  aimAt,
  CHANNEL_MAP,
  device,
  type DeviceKind,
  deviceProps,
  formatProps,
  isNo,
  LAYOUT,
  layoutOf,
  NO_CONVERSION,
  REMIX,
  remixProps,
} from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { loopback } from './index.js';

export function remap(side: DeviceKind): PulseModule {
  return filterDevice(side, `A ${side} that renames the channels of another`, {}, (master = 'default') => [
    `${master}.remapped`,
    `Remapped ${master} ${side}`,
  ]);
}

export function virtual(side: DeviceKind): PulseModule {
  const ownVolume = `the ${side} has a volume of its own, on top of its master's`;
  const unread: Unread = {
    use_volume_sharing: [ownVolume, isNo],
    force_flat_volume: [ownVolume, isNo],
    ...(side === 'source' && { uplink_sink: ['no sink is made whose sound joins the source'] }),
  };
  return filterDevice(side, `A ${side} that passes sound on unchanged`, unread, () => [
    `v${side}`,
    `Virtual ${side === 'sink' ? 'Sink' : 'Source'}`,
  ]);
}

function filterDevice(
  side: DeviceKind,
  description: string,
  unread: Unread,
  usualNames: (master: string | undefined) => [name: string, description: string],
): PulseModule {
  return backedBy(loopback, {
    description,
    args: {
      ...device(side, AT_GRAPH_FORMAT),
      master: optional('master', kind.text),
      masterMap: optional('master_channel_map', CHANNEL_MAP),
      remix: REMIX,
      ...LAYOUT,
      unread: noEffect({ ...NO_CONVERSION, ...unread }),
    },

    translate(args, { usual }) {
      const masterLayout = { channels: args.channels, map: args.masterMap };
      const own = layoutOf(args, layoutOf(masterLayout, usual.positions, 'master_channel_map'));
      const masters = args.masterMap ?? own;
      if (own.length !== masters.length)
        throw new SystemError('EINVAL', 'channel_map and master_channel_map differ in length');
      const props = deviceProps(args, side, ...usualNames(args.master));
      const names = {
        'node.name': `${side === 'sink' ? 'output' : 'input'}.${props.get('node.name') ?? ''}`,
        'node.description': props.get('node.description'),
      };
      const front = dictOf(formatProps({ positions: own }), { 'device.class': 'filter' }, props);
      const back = dictOf(
        formatProps({ positions: masters }),
        names,
        { 'node.passive': true },
        aimAt(args.master),
        remixProps(args.remix),
      );
      return side === 'sink'
        ? { 'capture.props': front, 'playback.props': back }
        : { 'capture.props': back, 'playback.props': front };
    },
  });
}
