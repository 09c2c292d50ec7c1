// CreatePlaybackStream and CreateRecordStream.
import { type TagReader, UNSET } from '@pipeloom/pulse-protocol';
import { type Dict, dictOf, type EncodedFormat } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { withinLimits } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import { formatInfoOf } from '../info/formats.js';
import type { Volume } from '../remote/node-state.js';
import { whyNoPassthroughOn } from '../remote/passthrough.js';
import type { StreamRole } from '../remote/roles.js';
import type { BufferWish } from '../streams/buffer-attr.js';
import { PlaybackStream } from '../streams/playback.js';
import { RecordStream } from '../streams/record.js';
import { chooseStreamFormat, type FormatWish } from '../streams/stream-format.js';
import type { Stream, StreamHost, StreamSpec } from '../streams/stream.js';
import { resolveTarget } from '../streams/target.js';

/** The parts of the two requests that mean the same. */
interface Wish {
  readonly format: FormatWish;
  readonly device: readonly [index: number, name: string | undefined];
  readonly flags: Flags;
  readonly props: Dict;
  readonly buffering: BufferWish;
  readonly corked: boolean;
  readonly volume: Partial<Volume>;
}

interface Flags {
  readonly noRemix: boolean;
  readonly fix: FormatWish['fix'];
  readonly noMove: boolean;
  readonly variableRate: boolean;
}

function readFlags(args: TagReader): Flags {
  // The first asks not to match channels by name, which PipeWire does not honour either.
  args.bool();
  return {
    noRemix: args.bool(),
    fix: { format: args.bool(), rate: args.bool(), channels: args.bool() },
    noMove: args.bool(),
    variableRate: args.bool(),
  };
}

/** Reads a flag that came with a version of the protocol. */
function flagReader({ client, args }: GraphRequest): (since: number) => boolean {
  return (since) => client.version >= since && args.bool();
}

export async function playback(request: GraphRequest, streams: StreamHost, serverProps: Dict): Promise<void> {
  const { client, args, reply } = request;
  const flag = flagReader(request);
  const [spec, positions, index, name] = [args.sampleSpec(), args.channelMap(), args.u32(), args.string()];
  const [maxlength, corked, tlength, prebuf, minreq] = [
    args.u32(),
    args.bool(),
    args.u32(),
    args.u32(),
    args.u32(),
    args.u32(),
  ];
  const [gains, flags, mute, adjustLatency, props] = [
    args.gains(),
    readFlags(args),
    args.bool(),
    args.bool(),
    args.proplist(),
  ];
  const [hasVolume, earlyRequests, hasMute, , failOnSuspend, , passthrough] = [
    14, 14, 15, 15, 15, 17, 18,
  ].map(flag);
  const formats = client.version >= 21 ? args.formatList() : [];

  const wish: Wish = {
    ...{
      flags,
      props,
      corked,
      device: [index, name],
      format: { spec, positions, formats, fix: flags.fix, passthrough },
    },
    buffering: { maxlength, tlength, prebuf, minreq, adjustLatency, earlyRequests: earlyRequests === true },
    volume: {
      gains: hasVolume === true || client.version < 14 ? gains : undefined,
      mute: hasMute === true || mute ? mute : undefined,
    },
  };
  const stream = new PlaybackStream(streams, client, specOf(request, serverProps, 'sinkInput', wish));
  await open(request, stream, failOnSuspend === true);
  reply.u32(stream.channel).u32(stream.index).u32(stream.takeMissing());
  finishReply(request, stream, 21);
}

export async function record(request: GraphRequest, streams: StreamHost, serverProps: Dict): Promise<void> {
  const { client, catalog, args, reply } = request;
  const flag = flagReader(request);
  const [spec, positions, index, name] = [args.sampleSpec(), args.channelMap(), args.u32(), args.string()];
  const [maxlength, corked, fragsize, flags] = [args.u32(), args.bool(), args.u32(), readFlags(args)];
  const [isMeter, adjustLatency, props, tapped] = [args.bool(), args.bool(), args.proplist(), args.u32()];
  const [earlyRequests = false, , failOnSuspend = false] = [14, 15, 15].map(flag);
  const [formats, gains] = client.version >= 22 ? [args.formatList(), args.gains()] : [[], []];
  const [mute, hasVolume, hasMute, , passthrough] = [22, 22, 22, 22, 22].map(flag);
  if (passthrough) throw new SystemError('ENOTSUP', 'compressed audio cannot be recorded');

  const wish: Wish = {
    ...{ props, corked, device: [index, name], format: { spec, positions, formats, fix: flags.fix } },
    flags: { ...flags, noMove: flags.noMove && !client.quirks.has('remove-capture-dont-move') },
    buffering: { maxlength, fragsize, adjustLatency, earlyRequests },
    volume: { gains: hasVolume ? gains : undefined, mute: hasMute ? mute : undefined },
  };
  const tap =
    tapped === UNSET
      ? undefined
      : {
          'target.object': catalog.require('sinkInput', tapped).serial,
          'stream.capture.sink': false,
          'node.dont-fallback': true,
        };
  const stream = new RecordStream(
    streams,
    client,
    specOf(
      request,
      serverProps,
      'sourceOutput',
      wish,
      dictOf(tap, { 'stream.monitor': isMeter || undefined }),
    ),
  );
  await open(request, stream, failOnSuspend);
  reply.u32(stream.channel).u32(stream.index);
  finishReply(request, stream, 22);
}

function specOf(
  { client, catalog, remote }: GraphRequest,
  serverProps: Dict,
  role: StreamRole,
  wish: Wish,
  more?: Dict,
): StreamSpec {
  const quirk = role === 'sinkInput' ? 'block-playback-stream' : 'block-record-stream';
  if (client.quirks.has(quirk)) throw new SystemError('EACCES', `the quirk ${quirk} applies to it`);
  const { flags, volume } = wish;
  const { device, props: target } = resolveTarget(catalog, role, ...wish.device);
  const ownProps = withinLimits(client.accept(wish.props));
  const deviceFormat = (device && catalog.formatOf(device)) ?? catalog.defaultFormat;
  const whyNotPassed = (encoded: EncodedFormat): string | undefined => {
    if (role !== 'sinkInput') return 'compressed audio cannot be recorded';
    if (flags.variableRate) return 'compressed audio cannot have a variable rate';
    if (volume.gains?.some((gain) => gain < 1)) return 'a volume cannot be applied to compressed audio';
    return device ? whyNoPassthroughOn(catalog, device, encoded) : 'there is no sink for compressed audio';
  };
  const props = dictOf(serverProps, client.props, ownProps);
  const format = chooseStreamFormat(wish.format, deviceFormat, props, whyNotPassed);
  const fromFlags = {
    'stream.dont-remix': flags.noRemix || undefined,
    'node.dont-reconnect': flags.noMove || undefined,
    'pulse.variable-rate': flags.variableRate || undefined,
    'pipeloom.mutes-compressed': format.codec && true,
  };
  // A FIX_CHANNELS stream has sent volumes for channels that it does not get.
  const gains = volume.gains?.length
    ? volume.gains.length === format.positions.length
      ? volume.gains
      : [Math.max(...volume.gains)]
    : undefined;
  return {
    format,
    ownProps,
    flagProps: dictOf(target, fromFlags, more),
    buffering: wish.buffering,
    corked: wish.corked,
    volume: { ...volume, gains },
    quantumLimit: remote.quantumLimit,
  };
}

async function open({ catalog }: GraphRequest, stream: Stream, failOnSuspend: boolean): Promise<void> {
  try {
    await stream.attach(catalog);
    if (stream.isClosed) throw new SystemError('ECANCELED', 'the stream has ended');
    if (failOnSuspend && stream.isSuspended) throw new SystemError('EBADF', 'its device is suspended');
  } catch (error) {
    stream.close();
    throw error;
  }
}

function finishReply({ client, reply, afterReply }: GraphRequest, stream: Stream, formatSince: number): void {
  stream.writeBuffering(reply);
  reply
    .audioFormat(stream.currentFormat)
    .u32(stream.device?.index)
    .string(stream.device?.name)
    .bool(stream.isSuspended);
  reply.usec(stream.quantumMicros);
  if (client.version >= formatSince) reply.formatInfo(formatInfoOf(stream.currentFormat));
  afterReply.push(() => stream.announce());
}
