// Playback, capture, virtual devices and filters.
import { realpathSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import {
  type Global,
  type GraphView,
  type PcmOptions,
  PcmReadable,
  PcmWritable,
  warnOfProperties,
} from '@pipeloom/client';
import { loadScriptFilter } from '@pipeloom/modules';
import { Node } from '@pipeloom/protocol';
import { type Dict, type DictInit, dictOf, parseJsonObject } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { onAbort } from './abort.js';
import { GraphHandle } from './handle.js';
import { audioFormatOf, inRange, nodeProps, positionsOf, targetProps } from './options.js';
import type { Session } from './session.js';
import type { AudioOptions, FilterOptions, Handle, RecordOptions, SinkOptions } from './types.js';

function pcmOptions(
  session: Session,
  options: AudioOptions,
  direction: 'input' | 'output',
  usual: DictInit,
): PcmOptions {
  const format = audioFormatOf(options);
  const { latency, buffer = direction === 'input' ? 4 : 0.5 } = options;
  const bufferSeconds = inRange('buffer', buffer, 0.001, 60, 'number');
  // A cycle must fit into the buffer twice.
  const cycle =
    latency === undefined
      ? Math.min(bufferSeconds / 2, USUAL_CYCLE_SECONDS)
      : inRange('latency', latency, 0, bufferSeconds / 2, 'number');
  const pace = { 'node.latency': `${Math.ceil(cycle * format.rate) || 1}/${format.rate}` };
  return { format, bufferSeconds, props: nodeProps(session, options, direction, dictOf(pace, usual)) };
}

const USUAL_CYCLE_SECONDS = 1024 / 48000;

function keepAttached<Stream extends PcmReadable | PcmWritable>(
  session: Session,
  stream: Stream,
  signal: AbortSignal | undefined,
): Stream {
  const stops = [
    session.listen({
      attached: ({ core }) => stream.port.attach(core),
      ended: (error) => stream.destroy(error),
    }),
    onAbort(signal, (reason) => stream.destroy(reason)),
  ];
  stream.on('close', () => stops.forEach((stop) => stop()));
  stream.port.attach(session.view.core);
  return stream;
}

export function play(
  session: Session,
  options: AudioOptions,
  usual: DictInit = { 'media.category': 'Playback' },
): Writable {
  return keepAttached(
    session,
    new PcmWritable(pcmOptions(session, options, 'output', usual)),
    options.signal,
  );
}

export function createMicrophone(session: Session, options: AudioOptions): Writable {
  return play(session, options, {
    'media.class': 'Audio/Source',
    'node.virtual': true,
    'node.always-process': true,
  });
}

export function record(session: Session, options: RecordOptions): Readable {
  const { application, monitor, signal } = options;
  const waiting =
    application === undefined
      ? {}
      : { 'target.object': NO_STREAM, 'node.dont-fallback': true, 'node.linger': true };
  const usual = { 'media.category': 'Capture', 'stream.capture.sink': monitor, ...waiting };
  const stream = keepAttached(session, new PcmReadable(pcmOptions(session, options, 'input', usual)), signal);
  if (application !== undefined) followApplication(session, stream, application);
  return stream;
}

/** A target that no node has. */
const NO_STREAM = 'pipeloom.no-stream-yet';

/** Keeps a recording on the oldest stream that an application has. */
function followApplication(session: Session, stream: PcmReadable, application: string): void {
  const aim = (): void => {
    const isMeant = ({ props }: Global): boolean =>
      props.get('media.class') === 'Stream/Output/Audio' && props.get('application.name') === application;
    stream.port.stream?.node.updateProperties({
      'target.object': session.current?.all('Node').find(isMeant)?.serial ?? NO_STREAM,
    });
  };
  stream.on('close', session.listen({ updated: aim, attached: aim }));
  aim();
}

/** A device can be used once the session manager has given it ports. */
async function whenUsable(view: GraphView, id: number | undefined): Promise<void> {
  await view.settled();
  if (view.metadata('default')) await view.until(() => !view.get(id) || view.portsOf(id ?? -1).length > 0);
}

function sinkProps({ name, channels, properties, signal }: SinkOptions): Dict {
  signal?.throwIfAborted();
  warnOfProperties('properties', properties);
  const usual = {
    'node.name': name,
    'node.description': name,
    'media.class': 'Audio/Sink',
    'node.virtual': true,
  };
  return dictOf(usual, { 'audio.position': positionsOf(channels).join() }, properties);
}

export async function createSink(session: Session, options: SinkOptions): Promise<Handle> {
  const props = dictOf(
    { 'factory.name': 'support.null-audio-sink', 'monitor.channel-volumes': true },
    sinkProps(options),
  );
  return new GraphHandle().open(session, options.signal, async (view, fail) => {
    const proxy = view.core.createObject('adapter', Node, props);
    const id = await proxy.bound();
    proxy.hooks.on(
      'closed',
      (cause) =>
        cause === 'removed' && fail(new SystemError('ENOENT', 'the sink was removed from the graph')),
    );
    await whenUsable(view, id);
    return { id, close: () => proxy.destroy() };
  });
}

export async function createFilter(session: Session, options: FilterOptions): Promise<Handle> {
  const { module, name, target, signal } = options;
  const path = realpathSync(
    typeof module === 'string' && !module.startsWith('file:') ? module : fileURLToPath(module),
  );
  const script = { path, options: structuredClone(options.options) };
  const output = dictOf({ 'node.passive': true }, targetProps(session.view, target, 'output'));
  const sides = {
    'capture.props': Object.fromEntries(sinkProps(options)),
    'playback.props': Object.fromEntries(output),
  };
  const args = parseJsonObject(JSON.stringify({ 'node.name': name, ...sides }));
  return new GraphHandle().open(session, signal, async (view, fail) => {
    const filter = await loadScriptFilter({ core: view.core, config: session.config }, args, script);
    const [id] = filter.nodeIds;
    filter.on('failed', fail);
    await whenUsable(view, id);
    return { id, close: () => filter.close() };
  });
}
