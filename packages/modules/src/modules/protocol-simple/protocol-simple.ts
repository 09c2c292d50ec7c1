// Raw samples over TCP, with a stream each way for each connection.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { PcmReadable, PcmWritable } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { Direction } from '@pipeloom/graph';
import { formatAddress, parseListenAddress, type SocketAddress } from '@pipeloom/pulse-protocol';
import { type AudioFormat, type Dict, dictOf, type JsonNode } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { invalid, type Judge, readEach } from '../../arguments/declare.js';
import { wireFormatOf } from '../../arguments/formats.js';
import type { ModuleInstance } from '../../instance/instance.js';

const log = logger('mod.protocol-simple');
const MAX_CLIENTS = 64;
const BUFFER_SECONDS = { playback: 0.25, capture: 2 };

type Side = 'playback' | 'capture';
type TcpAddress = Extract<SocketAddress, { family: 'tcp' }>;

interface SimpleOptions extends Readonly<Record<Side | 'common', Dict>> {
  readonly addresses: JsonNode | undefined;
  readonly plays: boolean;
  readonly captures: boolean;
  readonly playbackNode: string | undefined;
  readonly captureNode: string | undefined;
}

interface SimplePlan {
  readonly addresses: readonly TcpAddress[];
  readonly setups: readonly { side: Side; props: Dict; format: AudioFormat }[];
}

export function planSimpleProtocol(options: SimpleOptions, judge: Judge): SimplePlan {
  if (!options.plays && !options.captures) throw new SystemError('EINVAL', 'set playback or capture to true');
  const setups = (['playback', 'capture'] as const).flatMap((side) => {
    if (!(side === 'playback' ? options.plays : options.captures)) {
      judge.ignored(`${side}.node`, `it needs ${side} = true`);
      if (options[side].size > 0) judge.ignored(`${side}.props`, `it needs ${side} = true`);
      return [];
    }
    const target = {
      'target.object': options[`${side}Node`],
      'node.network': true,
      'node.virtual': false,
      'audio.rate': 44100,
    };
    const props = dictOf(target, options.common, options[side]);
    return { side, props, format: wireFormatOf(props) };
  });
  const listed = options.addresses;
  const addresses = listed
    ? readEach(listed.kind === 'array' ? listed.items : [listed], readAddress)
    : [{ family: 'tcp', host: '0.0.0.0', port: 4711 } as const];
  return { addresses, setups };
}

function readAddress(node: JsonNode): TcpAddress {
  let address: SocketAddress | undefined;
  try {
    [address] = parseListenAddress(node.text);
  } catch (error) {
    throw invalid(node, messageOf(error));
  }
  if (address?.family !== 'tcp') throw invalid(node, `${node.text} is not a TCP address`);
  return address;
}

export async function startSimpleProtocol(
  module: ModuleInstance,
  { addresses, setups }: SimplePlan,
): Promise<void> {
  const { guard } = module;
  const sockets = new Set<Socket>();
  const serve = (socket: Socket): void => {
    const peer = `${socket.remoteAddress ?? ''}:${socket.remotePort ?? ''}`;
    const drop = (error: Error): void => {
      log.info(`dropping ${peer}: ${error.message}`);
      socket.destroy();
    };
    sockets.add(socket.on('error', drop).on('close', () => sockets.delete(socket)));
    if (setups.every(({ side }) => side !== 'playback')) socket.resume().on('end', () => socket.end());
    for (const { side, props: given, format } of setups) {
      const names = { 'node.name': `simple-protocol-${side}`, 'media.name': `${peer} ${side}` };
      const props = module.nodeProps(side === 'playback' ? Direction.Output : Direction.Input, names, given);
      const pcm = { format, props, bufferSeconds: BUFFER_SECONDS[side] };
      const stream = side === 'playback' ? new PcmWritable(pcm) : new PcmReadable(pcm);
      stream.on('error', drop);
      socket.on(
        'close',
        guard.onClose(() => stream.destroy()),
      );
      const { node } = stream.port.attach(module.context.core);
      if (stream instanceof PcmReadable) stream.pipe(socket);
      else {
        node.setPrebuffer(stream.port.ring.size / 8);
        socket.pipe(stream).on('finish', () => socket.destroy());
      }
    }
  };
  module.own({ close: () => sockets.forEach((socket) => socket.destroy()) });

  for (const address of addresses) {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, guard.wrap(serve));
    server.maxConnections = MAX_CLIENTS;
    try {
      await once(server.listen(address.port, address.host), 'listening');
    } finally {
      module.own({ close: () => void server.close() });
    }
    server.on('error', ({ message }) =>
      log.warn(`cannot accept a client on ${formatAddress(address)}: ${message}`),
    );
  }
}
