// The sample cache.
import { AudioRing, AudioStream } from '@pipeloom/client';
import { streamProperties } from '@pipeloom/context';
import { sampleSize } from '@pipeloom/dsp';
import { gainOfVolume, type TagWriter, UNSET } from '@pipeloom/pulse-protocol';
import { type AudioFormat, dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { acceptedProps, pulseProps, withinLimits } from '../clients/proplist.js';
import { notFound } from '../graph/catalog.js';
import { Limits } from '../limits.js';
import type { Sample } from '../samples/cache.js';
import { Upload } from '../samples/upload.js';
import { checkedFormat } from '../streams/stream-format.js';
import { targetProps } from '../streams/target.js';
import type { GraphRequest, Handler, Request } from './request.js';

const frameBytes = ({ format, positions }: AudioFormat): number => sampleSize(format) * positions.length;

export function beginUpload({ server, client, args, reply }: Request): void {
  const given = args.string();
  const format = checkedFormat(args.sampleSpec(), args.channelMap());
  const length = args.u32();
  const props = withinLimits(acceptedProps(args.proplist(), client.peer.restricted));
  const name = given ?? props.get('event.id') ?? props.get('media.name');
  if (!name || length === 0 || length % frameBytes(format) !== 0)
    throw new SystemError('EINVAL', 'a sample needs a name and whole frames');
  if (server.samples.all().some((sample) => sample.name === name)) client.requireTrust('replace a sample');
  reply
    .u32(
      new Upload(client, server.samples, { name, format, props: dictOf(client.ownProps, props) }, length)
        .channel,
    )
    .u32(length);
}

function uploadOf({ client, args }: Request): Upload {
  const channel = args.u32();
  const upload = client.channels.get(channel);
  return upload instanceof Upload ? upload : notFound('upload', channel);
}

export const cancelUpload: Handler = (request) => uploadOf(request).close();
export const finishUpload: Handler = (request) => uploadOf(request).finish();

export function remove({ server, client, args }: Request): void {
  client.requireTrust('remove a sample');
  server.samples.remove(server.samples.require(UNSET, args.string() ?? ''));
}

export function info({ server, args, reply }: Request): void {
  writeSample(reply, server.samples.require(args.u32(), args.string()));
}

export function list({ server, reply }: Request): void {
  for (const sample of server.samples.all()) writeSample(reply, sample);
}

function writeSample(reply: TagWriter, { index, name, format, props, bytes }: Sample): void {
  const micros = Math.floor((bytes.length / frameBytes(format) / format.rate) * 1e6);
  reply
    .u32(index)
    .string(name)
    .gains(format.positions.map(() => 1))
    .usec(micros)
    .audioFormat(format);
  // It is not loaded lazily, and comes from no file.
  reply.u32(bytes.length).bool(false).string(undefined).proplist(pulseProps(props));
}

/** The sample plays to its end, whatever becomes of the client. */
export async function play({ server, client, catalog, graph, args, reply }: GraphRequest): Promise<void> {
  const { samples, config } = server;
  const [index, name, volume] = [args.u32(), args.string(), args.u32()];
  const { format, bytes, props: stored, name: sampleName } = samples.require(UNSET, args.string() ?? '');
  const asked = withinLimits(acceptedProps(args.proplist(), client.peer.restricted));
  const sink = catalog.requireDevice('sink', index, name);
  if (client.quirks.has('block-playback-stream'))
    throw new SystemError('EACCES', 'the quirk block-playback-stream applies to it');
  if (samples.playing >= Limits.playingSamples)
    throw new SystemError('E2BIG', `${Limits.playingSamples} samples are playing`);

  const level = volume === UNSET ? undefined : { channelVolumes: [gainOfVolume(volume)] };
  const own = dictOf(
    { 'media.name': sampleName },
    stored,
    client.props,
    asked,
    targetProps(sink, 'sinkInput'),
    { 'pipeloom.keep-volume': level && true },
  );
  const ring = new AudioRing(frameBytes(format), bytes.length);
  ring.write(bytes);
  let stream: AudioStream;
  try {
    stream = new AudioStream(graph.core, {
      direction: 'playback',
      format,
      ring,
      level,
      props: streamProperties(config, own),
    });
  } finally {
    ring.close();
  }
  const end = (): void => void stream.close();
  samples.playing++;
  stream.listen({ error: end, closed: () => samples.playing-- });
  stream.node.drain().then(end, end);
  const id = await stream.bound();
  await graph.view.settled();
  reply.u32(catalog.indexOf(graph.view.get(id)));
}
