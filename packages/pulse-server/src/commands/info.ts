// Questions about the server, its devices, its streams and its clients.
import { PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { pulseProps } from '../clients/proplist.js';
import { notFound } from '../graph/catalog.js';
import type { DeviceKind } from '../graph/graph.js';
import { deviceName, type StreamRole } from '../graph/roles.js';
import { DRIVER, writeDevice } from '../info/device-info.js';
import { writeStream } from '../info/stream-info.js';
import type { GraphRequest, Handler, Request } from './request.js';

/** The PulseAudio release that goes with the protocol version. Programs switch features on by it. */
const PULSEAUDIO_VERSION = '15.0.0';

export function server({ server, client, catalog, graph, reply }: GraphRequest): void {
  const { userName, hostName, cookie = 0 } = graph.core.info ?? {};
  reply.string(`PulseAudio (on PipeWire ${PIPEWIRE_VERSION})`).string(PULSEAUDIO_VERSION);
  reply
    .string(userName ?? 'unknown')
    .string(hostName ?? 'localhost')
    .sampleSpec(server.defaultFormat);
  for (const kind of ['sink', 'source'] as const) {
    const device = catalog.defaultDevice(kind);
    reply.string(device ? deviceName(device, kind) : `@DEFAULT_${kind.toUpperCase()}@`);
  }
  reply.u32(cookie);
  if (client.version >= 15) reply.channelMap(server.defaultFormat.positions);
}

/** The blocks of memory that Pulse counts are, here, the streams' rings. */
export function stat({ server, reply }: Request): void {
  const rings = server.streams.memory();
  reply.u32(rings.count).u32(rings.bytes).u32(rings.countEver).u32(rings.bytesEver).u32(server.samples.bytes);
}

export function lookUp(kind: DeviceKind): Handler<GraphRequest> {
  return ({ catalog, args, reply }) =>
    void reply.u32(catalog.indexOf(catalog.requireDevice(kind, UNSET, args.string())));
}

export function device(kind: DeviceKind): Handler<GraphRequest> {
  return (request) => {
    const { catalog, args } = request;
    const node = catalog.requireDevice(kind, args.u32(), args.string());
    if (!writeDevice(request, node, kind)) notFound(kind, catalog.indexOf(node));
  };
}

export function devices(kind: DeviceKind): Handler<GraphRequest> {
  return (request) => request.catalog.all(kind).forEach((node) => writeDevice(request, node, kind));
}

export function stream(role: StreamRole): Handler<GraphRequest> {
  return (request) => {
    const index = request.args.u32();
    if (!writeStream(request, request.catalog.require(role, index), role)) notFound(role, index);
  };
}

export function streams(role: StreamRole): Handler<GraphRequest> {
  return (request) => request.catalog.all(role).forEach((node) => writeStream(request, node, role));
}

export function client(request: GraphRequest): void {
  writeClient(request, request.args.u32());
}

/** The daemon's clients, and then those of this server. */
export function clients(request: GraphRequest): void {
  const { catalog, server } = request;
  for (const object of catalog.all('client')) writeClient(request, catalog.indexOf(object));
  for (const index of server.clients.keys()) writeClient(request, index);
}

function writeClient({ server, catalog, reply }: GraphRequest, index: number): void {
  const native = catalog.get('client', index);
  const props: Dict = (native ?? server.clients.get(index) ?? notFound('client', index)).props;
  reply
    .u32(index)
    .string(props.get('application.name') ?? '')
    .u32(native && catalog.indexNamedBy(native, 'module.id'));
  reply.string(DRIVER).proplist(pulseProps(props));
}
