// Commands on a stream of the client's own, which it names by its channel.
import { UpdateMode } from '@pipeloom/pulse-protocol';
import { dictOf } from '@pipeloom/spa';
import { updatedProps, withoutSentKeys } from '../clients/proplist.js';
import type { Handler, Request } from '../clients/request.js';
import { notFound } from '../remote/catalog.js';
import { PlaybackStream } from '../streams/playback.js';
import { RecordStream } from '../streams/record.js';
import type { Stream } from '../streams/stream.js';

type Kind = 'playback' | 'record';

function streamOf({ client, args }: Request, kind: 'playback'): PlaybackStream;
function streamOf(request: Request, kind: Kind): Stream;
function streamOf({ client, args }: Request, kind: Kind): Stream {
  const channel = args.u32();
  const stream = client.channels.get(channel);
  return stream instanceof (kind === 'playback' ? PlaybackStream : RecordStream)
    ? stream
    : notFound(`${kind} stream`, channel);
}

function onStream(act: (stream: Stream, request: Request) => void): (kind: Kind) => Handler {
  return (kind) => (request) => act(streamOf(request, kind), request);
}

type ByKind = (kind: Kind) => Handler;

export const remove: ByKind = onStream((stream) => stream.close());
export const cork: ByKind = onStream((stream, { args }) => stream.cork(args.bool()));
export const flush: ByKind = onStream((stream) => stream.flush());
export const latency: ByKind = onStream((stream, { args, reply }) =>
  stream.writeTiming(reply, args.timeval()),
);
export const setRate: ByKind = onStream((stream, { args }) => stream.setRate(args.u32()));
export const removeProps: ByKind = onStream((stream, { args }) =>
  stream.setProps(withoutSentKeys(stream.ownProps, args)),
);

export const setName: ByKind = onStream((stream, { args }) => {
  stream.setProps(updatedProps(stream.ownProps, UpdateMode.Replace, dictOf({ 'media.name': args.string() })));
});

export const updateProps: ByKind = onStream((stream, { client, args }) => {
  stream.setProps(updatedProps(stream.ownProps, args.u32(), client.accept(args.proplist())));
});

export const setBuffering: ByKind = onStream((stream, { client, args, reply }) => {
  const maxlength = args.u32();
  const sizes =
    stream.role === 'sinkInput'
      ? { tlength: args.u32(), prebuf: args.u32(), minreq: args.u32() }
      : { fragsize: args.u32() };
  stream.setBuffering({
    maxlength,
    ...sizes,
    adjustLatency: args.bool(),
    earlyRequests: client.version >= 14 && args.bool(),
  });
  stream.writeBuffering(reply);
  reply.usec(stream.quantumMicros);
});

export const trigger: Handler = (request) => streamOf(request, 'playback').trigger();
export const prebuffer: Handler = (request) => streamOf(request, 'playback').awaitPrebuffer();
export const drain: Handler = (request) => streamOf(request, 'playback').drain();
