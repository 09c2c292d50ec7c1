// The kinds of value, and the groups of arguments, that Pulse modules share.
import {
  graphProps,
  MAX_PULSE_CHANNELS,
  MAX_RATE,
  parseChannelMap,
  sampleFormatOfName,
} from '@pipeloom/pulse-protocol';
import {
  type AudioFormat,
  type ChannelPosition,
  defaultPositions,
  type Dict,
  type DictInit,
  dictOf,
  type JsonObject,
  kind,
  type SampleFormat,
  type ValueKind,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { type Argument, optional, type Reading, type Shape, type Unread, withDefault } from './declare.js';
import { readProperties } from './properties.js';
import { pairsAsObject, splitPairs } from './pulse-syntax.js';

export type DeviceKind = 'sink' | 'source';
type Positions = readonly ChannelPosition[];

export const isYes = (text: string): boolean => /^(1|y|t|yes|true|on)$/i.test(text);
export const isNo = (text: string): boolean => /^(0|n|f|no|false|off)$/i.test(text);

export const YES_OR_NO: ValueKind<boolean> = {
  expected: 'yes or no',
  parse: (text) => (isYes(text) ? true : isNo(text) ? false : undefined),
};

export const CHANNEL_MAP: ValueKind<Positions> = {
  expected: 'a channel map such as front-left,front-right',
  parse: parseChannelMap,
};

export function digits(least: number, most: number): ValueKind<number> {
  return {
    expected: `a number from ${least} to ${most}`,
    parse: (text) => (/^\d+$/.test(text) ? kind.integer(least, most).parse(text) : undefined),
  };
}

/** Judges properties that have Pulse's names, and gives them the graph's. */
export function readPulseProperties(given: JsonObject, reading: Reading, unread?: Unread): Dict {
  const props = graphProps(new Map(given.entries.map(({ key, value }) => [key, value.text])));
  const escaped = new Map([...props].map(([key, text]) => [key, text.replaceAll('\\', '\\\\')]));
  return readProperties(pairsAsObject(escaped, given.position), reading, unread);
}

/** An argument such as sink_properties. */
export function propertyList(key: string, unread?: Unread): Argument<Dict> {
  return withDefault<Dict>(
    key,
    {
      expected: 'a list of key=value',
      read(node, _key, reading) {
        const pairs = splitPairs(node.kind === 'scalar' ? String(node.value) : '', 'append');
        return readPulseProperties(pairsAsObject(pairs, node.position), reading, unread);
      },
    },
    new Map(),
  );
}

export interface Layout {
  readonly channels: number | undefined;
  readonly map: Positions | undefined;
}

export const LAYOUT: Shape<Layout> = {
  channels: optional('channels', digits(1, MAX_PULSE_CHANNELS)),
  map: optional('channel_map', CHANNEL_MAP),
};

export interface Format extends Layout {
  readonly format: SampleFormat | undefined;
  readonly rate: number | undefined;
}

export const FORMAT: Shape<Format> = {
  format: optional('format', { expected: 'a sample format such as s16le', parse: sampleFormatOfName }),
  rate: optional('rate', digits(1, MAX_RATE)),
  ...LAYOUT,
};

/** For modules that hand sound from node to node, as the graph carries it. */
export const NO_CONVERSION: Unread = {
  format: ['the module works in 32-bit floats', (text) => sampleFormatOfName(text) === 'F32LE'],
  rate: ["the module runs at the graph's rate", (text, { rate }) => Number(text) === rate],
  resample_method: [
    'the module does not resample; resample.quality in stream.properties sets how streams do',
  ],
};

/** From `channels` and a channel map, which must agree. */
export function layoutOf(
  { channels, map }: Layout,
  usual: Positions,
  key: string = 'channel_map',
): Positions {
  if (map && (map.length !== (channels ?? map.length) || map.length > MAX_PULSE_CHANNELS)) {
    const wanted = channels ?? `at most ${MAX_PULSE_CHANNELS}`;
    throw new SystemError('EINVAL', `${key} has ${map.length} channels, not ${wanted}`);
  }
  return map ?? (channels === undefined || channels === usual.length ? usual : defaultPositions(channels));
}

export function formatProps({
  format,
  rate,
  positions,
}: Partial<AudioFormat>): Record<string, string | number | undefined> {
  return {
    'audio.format': format,
    'audio.rate': rate,
    'audio.channels': positions?.length,
    'audio.position': positions && `[ ${positions.join(', ')} ]`,
  };
}

/** The format that the arguments ask for, as properties. Only the channels have a default. */
export function askedFormat(
  args: Layout & Partial<Format>,
  usual: Positions,
): ReturnType<typeof formatProps> {
  return formatProps({ format: args.format, rate: args.rate, positions: layoutOf(args, usual) });
}

/** The sink or source that a module makes. */
export interface Device {
  readonly name: string | undefined;
  readonly props: Dict;
}

export function device(side: DeviceKind, unread?: Unread): Shape<Device> {
  return { name: optional(`${side}_name`, kind.text), props: propertyList(`${side}_properties`, unread) };
}

export function deviceProps(args: Device, side: DeviceKind, usualName: string, description: string): Dict {
  const usual = {
    'node.name': args.name ?? usualName,
    'node.description': description,
    'media.class': side === 'sink' ? 'Audio/Sink' : 'Audio/Source',
  };
  return dictOf(usual, args.props);
}

/** The properties that take a module's stream to the device that an argument names. */
export function aimAt(name: string | undefined): DictInit {
  if (name === '@DEFAULT_MONITOR@') return { 'stream.capture.sink': true };
  if (name === undefined || name.startsWith('@DEFAULT_')) return {};
  return {
    'target.object': name.replace(/\.monitor$/, ''),
    'stream.capture.sink': name.endsWith('.monitor') || undefined,
  };
}

export const REMIX: Argument<boolean> = withDefault('remix', YES_OR_NO, true);

export function remixProps(remix: boolean): DictInit {
  return { 'stream.dont-remix': !remix || undefined };
}

export interface TcpPlace {
  readonly listen: string | undefined;
  readonly port: number | undefined;
}

export const TCP_PLACE: Shape<TcpPlace> = {
  port: optional('port', digits(1, 0xffff)),
  listen: optional('listen', kind.text),
};

/** As in server.address. */
export function tcpAddress({ listen, port }: TcpPlace, usualPort: number): string {
  const host = listen?.replace(/^localhost$/, '127.0.0.1').replace(/^[^[].*:.*$|^:.*$/, '[$&]');
  return `tcp:${host ? `${host}:` : ''}${port ?? usualPort}`;
}
