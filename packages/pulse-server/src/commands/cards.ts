// Cards, their profiles and their ports.
import {
  activeProfileIn,
  activeRoutesIn,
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
  routeChoiceToPod,
  routesIn,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import { devicePorts } from '../info/device-info.js';
import { writePortHead, writePortTail } from '../info/ports.js';
import { type Card, countOf, routeParam } from '../remote/cards.js';
import type { Catalog } from '../remote/catalog.js';
import { cardOf, propsWith, routeOf } from '../remote/node-state.js';
import type { DeviceKind, GraphNode } from '../remote/remote.js';

/** How long a profile's nodes may take to appear. A profile need not make all that it promises. */
const NODES_MS = 2000;
/** How long the session manager may take to give a port its volume. There may be none. */
const LEVELS_MS = 1000;
/** In microseconds. More cannot be told in nanoseconds. */
const MAX_OFFSET = Math.floor(Number.MAX_SAFE_INTEGER / 1000);

function pick<Offer extends { name: string }>(
  offers: readonly Offer[],
  what: string,
  name: string | undefined,
  owner: Card | GraphNode,
): Offer {
  const offer = offers.find((each) => each.name === name);
  if (offer) return offer;
  const label = owner.props.get(owner.kind === 'Node' ? 'node.name' : 'device.name') ?? owner.id;
  const names = offers.map((each) => each.name).join(', ');
  throw new SystemError('ENOENT', `${label} has no ${what} '${name ?? ''}': it has ${names || 'none'}`);
}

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
  const profile = pick(profilesIn(card.params), 'profile', name, card);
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
  const port = pick(devicePorts(remote, node, kind), 'port', name, node);
  const [card, device] = [cardOf(remote, node), dictInt(node.props, 'card.profile.device')];
  if (!card || device === undefined) throw new SystemError('ENOENT', `node ${node.id} is not one of a card`);
  await remote.control.setParam(card, routeParam(port.index, device));
  await remote.until(`the port ${port.name}`, () => routeOf(remote, node)?.index === port.index);
  // A script's next step may be relative to the port's volume.
  await remote.hopeFor(() => !routeOf(remote, node)?.awaitsLevels, LEVELS_MS);
}

export async function setLatencyOffset({ catalog, remote, args }: GraphRequest): Promise<void> {
  const card = catalog.requireCard(args.u32(), args.string());
  const [name, micros] = [args.string(), args.s64()];
  const portNow = (): Route => pick(routesIn(card.params), 'port', name, card);
  const { index, devices, props: kept } = portNow();
  if (Math.abs(micros) > MAX_OFFSET)
    throw new SystemError('EINVAL', `an offset of ${micros} µs is too large`);
  const nanos = pod.long(BigInt(micros) * 1000n);
  const props = pod.object(ObjectType.Props, ParamId.Props, { [PropKey.latencyOffsetNsec]: nanos });
  // A card that keeps no offset for each port would change over to this one, which may be the speakers.
  const params = kept
    ? [routeChoiceToPod({ index, device: devices[0] ?? 0, props, save: true, keepsRoute: true })]
    : activeRoutesIn(card.params).flatMap((route) =>
        route.index === index ? routeParam(index, route.device, props) : [],
      );
  if (params.length === 0)
    throw new SystemError(
      'ENOTSUP',
      `this card takes a latency offset only for a port in use, which ${name ?? ''} is not`,
    );
  for (const param of params) await remote.control.setParam(card, param);
  await remote.until(
    'the latency offset',
    () => (offsetMicros(catalog, card, portNow()) ?? micros) === micros,
  );
}

/** Every sink is a source too, so this finds both. */
function nodesOf(catalog: Catalog, card: Card): GraphNode[] {
  return catalog.all('source').filter((node) => cardOf(catalog.remote, node) === card);
}

/** Our cards keep an offset for each port. With others it is the node's, so a port without one has none. */
function offsetMicros(catalog: Catalog, card: Card, port: Route): number | undefined {
  const served = (node: GraphNode): boolean =>
    port.devices.includes(dictInt(node.props, 'card.profile.device') ?? -1);
  const node = nodesOf(catalog, card).find(served);
  const props =
    port.props ??
    (node && (propsWith(node, PropKey.latencyOffsetNsec) ?? routeOf(catalog.remote, node)?.props));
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
