// libpipewire-module-protocol-simple: raw samples over TCP, with a stream each way for each connection.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { PcmReadable, PcmWritable } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { Direction } from '@pipeloom/graph';
import { parseListenAddress } from '@pipeloom/pulse-protocol';
import { dictBool, dictOf, jsonMember, type JsonObject, jsonToDict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { commonProps, propsArgument, wireFormatOf } from '../arguments.js';
import type { GraphModule } from '../graph-module.js';

const log = logger('mod.protocol-simple');
const MAX_CLIENTS = 64;
const BUFFER_SECONDS = { playback: 0.25, capture: 2 };

export async function startSimpleProtocol(module: GraphModule, args: JsonObject): Promise<void> {
  const options = jsonToDict(args);
  const sides = (['playback', 'capture'] as const).filter((side) => dictBool(options, side));
  if (sides.length === 0) throw new SystemError('EINVAL', 'set playback or capture to true');
  const setups = sides.map((side) => {
    const target = {
      'target.object': options.get(`${side}.node`),
      'node.network': true,
      'node.virtual': false,
      'audio.rate': 44100,
    };
    const props = dictOf(target, commonProps(args), propsArgument(args, `${side}.props`));
    return { side, props, format: wireFormatOf(props) };
  });

  const sockets = new Set<Socket>();
  const serve = (socket: Socket): void => {
    const peer = `${socket.remoteAddress ?? ''}:${socket.remotePort ?? ''}`;
    const drop = (error: Error): void => {
      log.info(`dropping ${peer}: ${error.message}`);
      socket.destroy();
    };
    sockets.add(socket.on('error', drop).on('close', () => sockets.delete(socket)));
    if (!sides.includes('playback')) socket.resume().on('end', () => socket.end());
    for (const { side, props: given, format } of setups) {
      const names = { 'node.name': `simple-protocol-${side}`, 'media.name': `${peer} ${side}` };
      const props = module.nodeProps(side === 'playback' ? Direction.Output : Direction.Input, names, given);
      const pcm = { format, props, bufferSeconds: BUFFER_SECONDS[side] };
      const stream = side === 'playback' ? new PcmWritable(pcm) : new PcmReadable(pcm);
      const { node } = stream.port.attach(module.context.core);
      stream.on('error', drop);
      socket.on('close', () => stream.destroy());
      if (stream instanceof PcmReadable) stream.pipe(socket);
      else {
        node.setPrebuffer(stream.port.ring.size / 8);
        socket.pipe(stream).on('finish', () => socket.destroy());
      }
    }
  };
  module.own({ close: () => sockets.forEach((socket) => socket.destroy()) });

  const listed = jsonMember(args, 'server.address');
  const texts =
    listed?.kind === 'array' ? listed.items.map(({ text }) => text) : [listed?.text ?? 'tcp:4711'];
  for (const text of texts) {
    const address = parseListenAddress(text)[0];
    if (address?.family !== 'tcp') throw new SystemError('EINVAL', `${text} is not a TCP address`);
    const server = createServer({ allowHalfOpen: true, noDelay: true }, serve);
    server.maxConnections = MAX_CLIENTS;
    module.own({ close: () => void server.close() });
    await once(server.listen(address.port, address.host), 'listening');
    server.on('error', (error) => log.warn(`cannot accept a client on ${text}: ${error.message}`));
  }
}
