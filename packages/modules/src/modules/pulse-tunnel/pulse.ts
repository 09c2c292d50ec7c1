import { dictOf, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { noEffect, optional } from '../../arguments/declare.js';
import {
  askedFormat,
  device,
  type DeviceKind,
  deviceProps,
  digits,
  FORMAT,
  isNo,
} from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { pulseTunnel } from './index.js';

export function tunnel(side: DeviceKind): PulseModule {
  return backedBy(pulseTunnel, {
    description: `A ${side} that stands for one on another Pulse server`,
    args: {
      server: optional('server', kind.text),
      far: optional(side, kind.text),
      ...device(side),
      latencyMs: optional('latency_msec', digits(10, 10_000)),
      retryMs: optional('reconnect_interval_ms', digits(0, 2 ** 31 - 1)),
      cookie: optional('cookie', kind.text),
      ...FORMAT,
      unread: noEffect({ auto: ['no server is looked for; name it with server=ADDRESS', isNo] }),
    },
    translate(args, { usual }) {
      const { server, far } = args;
      if (!server) throw new SystemError('EINVAL', 'it needs server=ADDRESS');
      const props = deviceProps(args, side, `tunnel-${side}.${server}`, `Tunnel to ${server}/${far ?? ''}`);
      return {
        'tunnel.mode': side,
        'pulse.server.address': server,
        'pulse.latency': args.latencyMs,
        'pulse.cookie': args.cookie,
        'reconnect.interval.ms': args.retryMs,
        'target.object': far,
        'stream.props': dictOf(askedFormat(args, usual.positions), props),
      };
    },
  });
}
