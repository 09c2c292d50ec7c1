// Questions about the server, its devices, its streams and its clients.
import { PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import type { Dict } from '@pipeloom/spa';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest, Request } from '../clients/request.js';
import type { ClientTable } from '../clients/table.js';
import { DRIVER, writeDevice } from '../info/device-info.js';
import { writeStream } from '../info/stream-info.js';
import { notFound } from '../remote/catalog.js';
import type { DeviceKind } from '../remote/remote.js';
import { deviceName, type StreamRole } from '../remote/roles.js';
import type { SampleCache } from '../samples/cache.js';
import type { StreamTable } from '../streams/table.js';

/** The PulseAudio release that goes with the protocol version. Programs switch features on by it. */
const PULSEAUDIO_VERSION = '15.0.0';

export function server({ client, catalog, remote, reply }: GraphRequest): void {
  const { userName, hostName, cookie = 0 } = remote.core.info ?? {};
  reply.string(`PulseAudio (on PipeWire ${PIPEWIRE_VERSION})`).string(PULSEAUDIO_VERSION);
  reply
    .string(userName ?? 'unknown')
    .string(hostName ?? 'localhost')
    .sampleSpec(catalog.defaultFormat);
  for (const kind of ['sink', 'source'] as const) {
    const device = catalog.defaultDevice(kind);
    reply.string(device ? deviceName(device, kind) : `@DEFAULT_${kind.toUpperCase()}@`);
  }
  reply.u32(cookie);
  if (client.version >= 15) reply.channelMap(catalog.defaultFormat.positions);
}

/** The blocks of memory that Pulse counts are, here, the streams' rings. */
export function stat({ reply }: Request, streams: StreamTable, samples: SampleCache): void {
  const rings = streams.memory();
  reply.u32(rings.count).u32(rings.bytes).u32(rings.countEver).u32(rings.bytesEver).u32(samples.bytes);
}

export function lookUp({ catalog, args, reply }: GraphRequest, kind: DeviceKind): void {
  reply.u32(catalog.indexOf(catalog.requireDevice(kind, UNSET, args.string())));
}

export function device(request: GraphRequest, streams: StreamTable, kind: DeviceKind): void {
  const { catalog, args } = request;
  const node = catalog.requireDevice(kind, args.u32(), args.string());
  if (!writeDevice(request, streams, node, kind)) notFound(kind, catalog.indexOf(node));
}

export function deviceList(request: GraphRequest, streams: StreamTable, kind: DeviceKind): void {
  for (const node of request.catalog.all(kind)) writeDevice(request, streams, node, kind);
}

export function stream(request: GraphRequest, streams: StreamTable, role: StreamRole): void {
  const index = request.args.u32();
  if (!writeStream(request, streams, request.catalog.require(role, index), role)) notFound(role, index);
}

export function streamList(request: GraphRequest, streams: StreamTable, role: StreamRole): void {
  for (const node of request.catalog.all(role)) writeStream(request, streams, node, role);
}

export function client(request: GraphRequest, clients: ClientTable): void {
  writeClient(request, clients, request.args.u32());
}

/** The daemon's clients, and then those of this server. */
export function clientList(request: GraphRequest, clients: ClientTable): void {
  const { catalog } = request;
  for (const object of catalog.all('client')) writeClient(request, clients, catalog.indexOf(object));
  for (const { index } of clients.all()) writeClient(request, clients, index);
}

function writeClient({ catalog, reply }: GraphRequest, clients: ClientTable, index: number): void {
  const native = catalog.get('client', index);
  const props: Dict = (native ?? clients.get(index) ?? notFound('client', index)).props;
  reply
    .u32(index)
    .string(props.get('application.name') ?? '')
    .u32(native && catalog.indexNamedBy(native, 'module.id'));
  reply.string(DRIVER).proplist(pulseProps(props));
}
