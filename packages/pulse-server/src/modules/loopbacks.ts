// module-loopback, and the modules that put a device of their own before another.
import { type Dict, dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { DeviceKind } from '../remote/remote.js';
import { aimAt, backedBy, deviceProps, remixProps } from './graph-backed.js';
import { askedFormat, FORMAT_KEYS, formatProps, type ModuleType } from './module-type.js';

const LOOPBACK = 'libpipewire-module-loopback';

export const loopback: ModuleType = {
  description: 'Plays a source on a sink',
  keys: [
    'source',
    'sink',
    'latency_msec',
    'sink_input_properties',
    'source_output_properties',
    'source_dont_move',
    'sink_dont_move',
    'remix',
    'adjust_time',
    ...FORMAT_KEYS,
  ],
  build: backedBy(LOOPBACK, (host) => {
    const { args } = host;
    const millis = args.integer('latency_msec', 1, 30_000);
    const side = (kind: DeviceKind, propsKey: string): Dict =>
      dictOf(
        aimAt(args.text(kind)),
        remixProps(host),
        { 'node.dont-reconnect': args.bool(`${kind}_dont_move`) },
        args.props(propsKey),
      );
    return {
      ...formatProps(askedFormat(host)),
      // Each of the two devices holds a cycle. What is asked for beyond the usual cycle is a plain delay.
      'node.latency': millis && `${Math.min(millis, 2 * USUAL_CYCLE_MS)}/2000`,
      'target.delay.sec': millis && Math.max(0, millis - 2 * USUAL_CYCLE_MS) / 1000,
      'capture.props': side('source', 'source_output_properties'),
      'playback.props': side('sink', 'sink_input_properties'),
    };
  }),
};

const USUAL_CYCLE_MS = 22;

/** A device whose sound goes to, or comes from, a master. */
function filterDevice(kind: DeviceKind, style: 'remap' | 'virtual'): ModuleType {
  const styleKeys =
    style === 'remap'
      ? ['master_channel_map', 'remix', 'resample_method']
      : ['use_volume_sharing', 'force_flat_volume'];
  return {
    description:
      style === 'remap'
        ? `A ${kind} that renames the channels of another`
        : `A ${kind} that passes sound on unchanged`,
    keys: [`${kind}_name`, `${kind}_properties`, 'master', ...styleKeys, ...FORMAT_KEYS],
    build: backedBy(LOOPBACK, (host) => {
      const { args } = host;
      const master = args.text('master');
      const usual = args.positions(
        host.usual.positions,
        args.text('channel_map') ? 'channel_map' : 'master_channel_map',
      );
      const [own, masters] = [args.positions(usual), args.positions(usual, 'master_channel_map')];
      if (own.length !== masters.length)
        throw new SystemError('EINVAL', 'channel_map and master_channel_map differ in length');
      const device =
        style === 'remap'
          ? deviceProps(
              host,
              kind,
              `${master ?? 'default'}.remapped`,
              `Remapped ${master ?? 'default'} ${kind}`,
            )
          : deviceProps(host, kind, `v${kind}`, `Virtual ${kind === 'sink' ? 'Sink' : 'Source'}`);
      const names = {
        'node.name': `${kind === 'sink' ? 'output' : 'input'}.${device.get('node.name') ?? ''}`,
        'node.description': device.get('node.description'),
      };
      const front = dictOf(formatProps({ positions: own }), { 'device.class': 'filter' }, device);
      const back = dictOf(
        formatProps({ positions: masters }),
        names,
        { 'node.passive': true },
        aimAt(master),
        remixProps(host),
      );
      return kind === 'sink'
        ? { 'capture.props': front, 'playback.props': back }
        : { 'capture.props': back, 'playback.props': front };
    }),
  };
}

export const remapSink: ModuleType = filterDevice('sink', 'remap');
export const remapSource: ModuleType = filterDevice('source', 'remap');
export const virtualSink: ModuleType = filterDevice('sink', 'virtual');
export const virtualSource: ModuleType = filterDevice('source', 'virtual');

export const combineSink: ModuleType = {
  description: 'A sink that plays on several others',
  keys: [
    'sink_name',
    'sink_properties',
    'sinks',
    'slaves',
    'remix',
    'latency_compensate',
    'adjust_time',
    'resample_method',
    ...FORMAT_KEYS,
  ],
  build: backedBy('libpipewire-module-combine-stream', (host) => {
    const { args } = host;
    const names = (args.text('sinks') ?? args.text('slaves'))?.split(',').filter(Boolean) ?? [undefined];
    return {
      'combine.latency-compensate': args.bool('latency_compensate'),
      'combine.props': dictOf(
        formatProps(askedFormat(host)),
        deviceProps(host, 'sink', 'combined', args.text('sink_name') ?? 'combined'),
      ),
      'stream.props': remixProps(host),
      'stream.rules': [
        {
          matches: names.map((name) => ({ 'media.class': 'Audio/Sink', 'node.name': name })),
          actions: { 'create-stream': {} },
        },
      ],
    };
  }),
};
