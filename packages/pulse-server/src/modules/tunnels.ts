// The modules that carry sound to or from somewhere else.
import { dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { DeviceKind } from '../remote/remote.js';
import { aimAt, backedBy, deviceProps } from './graph-backed.js';
import { askedFormat, FORMAT_KEYS, formatProps, type ModuleType } from './module-type.js';
import { tcpAddress } from './native-protocol.js';

function pipe(kind: DeviceKind): ModuleType {
  const usual = kind === 'sink' ? 'fifo_output' : 'fifo_input';
  return {
    description: `A ${kind} whose raw samples go through a FIFO`,
    keys: ['file', `${kind}_name`, `${kind}_properties`, 'use_system_clock_for_timing', ...FORMAT_KEYS],
    build: backedBy('libpipewire-module-pipe-tunnel', (host) => {
      const file = host.args.text('file') ?? `/tmp/${usual}`;
      const props = deviceProps(host, kind, usual, `Unix FIFO ${kind} ${file}`);
      return {
        'tunnel.mode': kind,
        'pipe.filename': file,
        'stream.props': dictOf(formatProps(askedFormat(host)), props),
      };
    }),
  };
}

function tunnel(kind: DeviceKind): ModuleType {
  return {
    description: `A ${kind} that stands for one on another Pulse server`,
    keys: [
      'server',
      kind,
      `${kind}_name`,
      `${kind}_properties`,
      'latency_msec',
      'reconnect_interval_ms',
      'cookie',
      ...FORMAT_KEYS,
    ],
    build: backedBy('libpipewire-module-pulse-tunnel', (host) => {
      const { args } = host;
      const server = args.text('server');
      if (!server) throw new SystemError('EINVAL', 'it needs server=ADDRESS');
      const props = deviceProps(
        host,
        kind,
        `tunnel-${kind}.${server}`,
        `Tunnel to ${server}/${args.text(kind) ?? ''}`,
      );
      return {
        'tunnel.mode': kind,
        'pulse.server.address': server,
        'pulse.latency': args.integer('latency_msec', 10, 10_000),
        'pulse.cookie': args.text('cookie'),
        'reconnect.interval.ms': args.integer('reconnect_interval_ms', 0, 2 ** 31 - 1),
        'target.object': args.text(kind),
        'stream.props': dictOf(formatProps(askedFormat(host)), props),
      };
    }),
  };
}

export const pipeSink: ModuleType = pipe('sink');
export const pipeSource: ModuleType = pipe('source');
export const tunnelSink: ModuleType = tunnel('sink');
export const tunnelSource: ModuleType = tunnel('source');

export const simpleProtocolTcp: ModuleType = {
  description: 'Plays and records raw samples over TCP',
  keys: ['sink', 'source', 'playback', 'record', 'port', 'listen', ...FORMAT_KEYS],
  build: backedBy('libpipewire-module-protocol-simple', (host) => {
    const { args } = host;
    return {
      ...formatProps(askedFormat(host)),
      'server.address': tcpAddress(args, 4711),
      playback: args.bool('playback') ?? true,
      capture: args.bool('record'),
      'playback.props': aimAt(args.text('sink')),
      'capture.props': aimAt(args.text('source')),
    };
  }),
};
