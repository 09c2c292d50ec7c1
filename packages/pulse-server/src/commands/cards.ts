// Cards, their profiles and their ports.
import {
  activeProfileIn,
  Availability,
  dictInt,
  get,
  ObjectType,
  ParamId,
  pod,
  profileChoiceToPod,
  profilesIn,
  PropKey,
  type Route,
  routesIn,
} from '@pipeloom/spa';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import { devicePorts } from '../info/device-info.js';
import { writePortHead, writePortTail } from '../info/ports.js';
import { type Card, countOf, routeParam } from '../remote/cards.js';
import { type Catalog, notFound } from '../remote/catalog.js';
import { cardOf, propsWith, routeOf } from '../remote/node-state.js';
import type { DeviceKind, GraphNode } from '../remote/remote.js';

/** How long a profile's nodes may take to appear. A profile need not make all that it promises. */
const NODES_MS = 2000;

export function info(request: GraphRequest): void {
  const { catalog, args } = request;
  writeCard(request, catalog.requireCard(args.u32(), args.string()));
}

export function list(request: GraphRequest): void {
  for (const card of request.catalog.all('card')) writeCard(request, card);
}

export async function setProfile({ catalog, remote, args }: GraphRequest): Promise<void> {
  const card = catalog.requireCard(args.u32(), args.string());
  const name = args.string();
  const profile = profilesIn(card.params).find((known) => known.name === name) ?? notFound('profile', name);
  await remote.control.setParam(card, profileChoiceToPod({ index: profile.index, save: true }));
  await remote.until(
    `the profile ${profile.name}`,
    () => activeProfileIn(card.params)?.index === profile.index,
  );
  const nodes = countOf(profile, 'Audio/Sink') + countOf(profile, 'Audio/Source');
  await remote.hopeFor(() => nodesOf(catalog, card).length === nodes, NODES_MS);
}

export async function setPort({ catalog, remote, args }: GraphRequest, kind: DeviceKind): Promise<void> {
  const node = catalog.requireDevice(kind, args.u32(), args.string());
  const name = args.string();
  const port = devicePorts(remote, node, kind).find((known) => known.name === name);
  const [card, device] = [cardOf(remote, node), dictInt(node.props, 'card.profile.device')];
  if (!port || !card || device === undefined) notFound('port', name);
  await remote.control.setParam(card, routeParam(port.index, device));
  await remote.until(`the port ${port.name}`, () => routeOf(remote, node)?.index === port.index);
}

export async function setLatencyOffset({ catalog, remote, args }: GraphRequest): Promise<void> {
  const card = catalog.requireCard(args.u32(), args.string());
  const [name, micros] = [args.string(), args.s64()];
  const port = routesIn(card.params).find((known) => known.name === name) ?? notFound('port', name);
  const nanos = pod.long(BigInt.asIntN(64, BigInt(micros) * 1000n));
  const props = pod.object(ObjectType.Props, ParamId.Props, { [PropKey.latencyOffsetNsec]: nanos });
  for (const device of port.devices)
    await remote.control.setParam(card, routeParam(port.index, device, props));
  await remote.until('the latency offset', () => (offsetMicros(catalog, card, port) ?? micros) === micros);
}

/** Every sink is a source too, so this finds both. */
function nodesOf(catalog: Catalog, card: Card): GraphNode[] {
  return catalog.all('source').filter((node) => cardOf(catalog.remote, node) === card);
}

/** The offset is kept by the node that the port serves, so a port without one has none. */
function offsetMicros(catalog: Catalog, card: Card, port: Route): number | undefined {
  const served = (node: GraphNode): boolean =>
    port.devices.includes(dictInt(node.props, 'card.profile.device') ?? -1);
  const node = nodesOf(catalog, card).find(served);
  const props = node && (propsWith(node, PropKey.latencyOffsetNsec) ?? routeOf(catalog.remote, node)?.props);
  const nanos = get.long(props, PropKey.latencyOffsetNsec);
  return nanos === undefined ? undefined : Number(nanos / 1000n);
}

function writeCard({ client: { version }, catalog, reply }: GraphRequest, card: Card): void {
  const index = catalog.indexOf(card);
  const profiles = profilesIn(card.params);
  reply.u32(index).string(card.props.get('device.name') ?? `card_${index}`);
  reply
    .u32(catalog.indexNamedBy(card, 'module.id'))
    .string(card.props.get('device.api'))
    .u32(profiles.length);
  for (const profile of profiles) {
    reply.string(profile.name).string(profile.description);
    reply.u32(countOf(profile, 'Audio/Sink')).u32(countOf(profile, 'Audio/Source')).u32(profile.priority);
    if (version >= 29) reply.u32(Number(profile.available !== Availability.no));
  }
  const active =
    profiles.find((profile) => profile.index === activeProfileIn(card.params)?.index) ?? profiles[0];
  reply.string(active?.name).proplist(pulseProps(card.props));
  if (version < 26) return;

  const ports = routesIn(card.params);
  reply.u32(ports.length);
  for (const port of ports) {
    const usedBy = profiles.filter((profile) => port.profiles.includes(profile.index));
    writePortHead(reply, version, port);
    reply
      .u8(port.isOutput ? 1 : 2)
      .proplist(pulseProps(port.info))
      .u32(usedBy.length);
    for (const { name } of usedBy) reply.string(name);
    if (version >= 27) reply.s64(offsetMicros(catalog, card, port) ?? 0);
    writePortTail(reply, version, port);
  }
}
