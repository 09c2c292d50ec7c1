import { dictOf, kind } from '@pipeloom/spa';
import { noEffect, withDefault } from '../../arguments/declare.js';
import { askedFormat, device, type DeviceKind, deviceProps, FORMAT, isYes } from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { pipeTunnel } from './index.js';

export function pipe(side: DeviceKind): PulseModule {
  const usualName = side === 'sink' ? 'fifo_output' : 'fifo_input';
  return backedBy(pipeTunnel, {
    description: `A ${side} whose raw samples go through a FIFO`,
    args: {
      file: withDefault('file', kind.text, `/tmp/${usualName}`),
      ...device(side),
      ...FORMAT,
      unread: noEffect({
        use_system_clock_for_timing: ['a clock always sets the pace, never the other end of the FIFO', isYes],
      }),
    },
    translate: (args, { usual }) => ({
      'tunnel.mode': side,
      'pipe.filename': args.file,
      'stream.props': dictOf(
        askedFormat(args, usual.positions),
        deviceProps(args, side, usualName, `Unix FIFO ${side} ${args.file}`),
      ),
    }),
  });
}
