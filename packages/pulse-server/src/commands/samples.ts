// The sample cache.
import { AudioRing, AudioStream } from '@pipeloom/client';
import { sampleSize } from '@pipeloom/dsp';
import { gainOfVolume, type TagWriter, UNSET } from '@pipeloom/pulse-protocol';
import { type AudioFormat, type Dict, dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { pulseProps, withinLimits } from '../clients/proplist.js';
import type { GraphRequest, Handler, Request } from '../clients/request.js';
import { Limits } from '../limits.js';
import { notFound } from '../remote/catalog.js';
import type { Sample, SampleCache } from '../samples/cache.js';
import { Upload } from '../samples/upload.js';
import { checkedFormat } from '../streams/stream-format.js';
import { targetProps } from '../streams/target.js';

const frameBytes = ({ format, positions }: AudioFormat): number => sampleSize(format) * positions.length;

export function beginUpload({ client, args, reply }: Request, samples: SampleCache): void {
  const given = args.string();
  const format = checkedFormat(args.sampleSpec(), args.channelMap());
  const length = args.u32();
  const props = withinLimits(client.accept(args.proplist()));
  const name = given ?? props.get('event.id') ?? props.get('media.name');
  if (!name || length === 0 || length % frameBytes(format) !== 0)
    throw new SystemError('EINVAL', 'a sample needs a name and whole frames');
  if (samples.all().some((sample) => sample.name === name)) client.requireTrust('replace a sample');
  reply
    .u32(new Upload(client, samples, { name, format, props: dictOf(client.ownProps, props) }, length).channel)
    .u32(length);
}

function uploadOf({ client, args }: Request): Upload {
  const channel = args.u32();
  const upload = client.channels.get(channel);
  return upload instanceof Upload ? upload : notFound('upload', channel);
}

export const cancelUpload: Handler = (request) => uploadOf(request).close();
export const finishUpload: Handler = (request) => uploadOf(request).finish();

export function remove({ client, args }: Request, samples: SampleCache): void {
  client.requireTrust('remove a sample');
  samples.remove(samples.require(UNSET, args.string() ?? ''));
}

export function info({ args, reply }: Request, samples: SampleCache): void {
  writeSample(reply, samples.require(args.u32(), args.string()));
}

export function list({ reply }: Request, samples: SampleCache): void {
  for (const sample of samples.all()) writeSample(reply, sample);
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
export async function play(
  { client, catalog, remote, args, reply }: GraphRequest,
  samples: SampleCache,
  configured: (props: Dict) => Dict,
): Promise<void> {
  const [index, name, volume] = [args.u32(), args.string(), args.u32()];
  const { format, bytes, props: stored, name: sampleName } = samples.require(UNSET, args.string() ?? '');
  const asked = withinLimits(client.accept(args.proplist()));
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
    stream = new AudioStream(remote.core, {
      direction: 'playback',
      format,
      ring,
      level,
      props: configured(own),
    });
  } finally {
    ring.close();
  }
  const end = (): void => void stream.close();
  samples.playing++;
  stream.listen({ error: end, closed: () => samples.playing-- });
  stream.node.drain().then(end, end);
  const id = await stream.bound();
  await remote.view.settled();
  reply.u32(catalog.indexOf(remote.view.get(id)));
}
