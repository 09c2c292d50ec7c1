import { NodeState } from '@pipeloom/protocol';
import { UNSET } from '@pipeloom/pulse-protocol';
import {
  activeProfileIn,
  declareKey,
  dictInt,
  dictOf,
  kind,
  PropKey,
  type Route,
  routesIn,
} from '@pipeloom/spa';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import type { Catalog } from '../remote/catalog.js';
import { cardOf, propsWith, routeOf, type VolumeState, volumeOf } from '../remote/node-state.js';
import type { DeviceKind, Remote, GraphNode } from '../remote/remote.js';
import { deviceName, isMonitor, isVirtual, nodeName } from '../remote/roles.js';
import type { StreamTable } from '../streams/table.js';
import { ANY_PCM, sinkFormats } from './formats.js';
import { writePortHead, writePortTail } from './ports.js';

/** What PipeWire puts in the `driver` fields. Programs look for it. */
export const DRIVER = 'PipeWire';

const NETWORK = declareKey('object', 'node.network', kind.boolean);

const State = { Running: 0, Idle: 1, Suspended: 2 } as const;
const Flag = {
  HardwareVolume: 1,
  Latency: 2,
  Hardware: 4,
  Network: 8,
  HardwareMute: 0x10,
  Decibel: 0x20,
} as const;
const DYNAMIC_LATENCY = { sink: 0x80, source: 0x40 } as const;
const SET_FORMATS = 0x100;

export function moduleIndexOf(catalog: Catalog, node: GraphNode): number {
  return dictInt(node.props, 'pulse.module.id') ?? catalog.indexNamedBy(node, 'module.id');
}

/** The ports that a sink or a source can use in its card's present profile. */
export function devicePorts(remote: Remote, node: GraphNode, kind: DeviceKind): Route[] {
  const card = cardOf(remote, node);
  if (!card) return [];
  const [profile, device] = [activeProfileIn(card.params)?.index, dictInt(node.props, 'card.profile.device')];
  const isOutput = kind === 'sink' || isMonitor(node, kind);
  return routesIn(card.params).filter(
    (port) =>
      port.isOutput === isOutput &&
      port.profiles.includes(profile ?? -1) &&
      port.devices.includes(device ?? -1),
  );
}

/** Adds a sink or a source to the reply. False, with nothing added, if it has no audio format yet. */
export function writeDevice(
  request: GraphRequest,
  streams: StreamTable,
  node: GraphNode,
  kind: DeviceKind,
): boolean {
  const { client, catalog, remote, reply } = request;
  const format = catalog.formatOf(node);
  if (!format) return false;
  const index = catalog.indexOf(node);
  const monitor = isMonitor(node, kind);
  const card = cardOf(remote, node);
  const volume = volumeOf(remote, node, kind, format.positions.length);
  const description = node.props.get('node.description') ?? nodeName(node);

  reply
    .u32(index)
    .string(deviceName(node, kind))
    .string(monitor ? `Monitor of ${description}` : description);
  reply.audioFormat(client.quirks.has('force-s16-info') ? { ...format, format: 'S16LE' } : format);
  reply.u32(moduleIndexOf(catalog, node)).gains(volume.gains).bool(volume.mute);
  if (kind === 'sink') reply.u32(index).string(deviceName(node, 'source'));
  else reply.u32(monitor ? index : UNSET).string(monitor ? nodeName(node) : undefined);
  reply
    .usec(0)
    .string(DRIVER)
    .u32(flagsOf(node, kind, volume));
  reply
    .proplist(pulseProps(dictOf(card?.props, node.props, monitor ? { 'device.class': 'monitor' } : {})))
    .usec(0);
  if (client.version >= 15) {
    reply
      .gain(volume.baseGain)
      .u32(stateOf(catalog, streams, node, kind))
      .u32(volume.steps)
      .u32(catalog.indexOf(card));
  }
  if (client.version >= 16) {
    const ports = devicePorts(remote, node, kind);
    reply.u32(ports.length);
    for (const port of ports) {
      writePortHead(reply, client.version, port);
      writePortTail(reply, client.version, port);
    }
    const active = routeOf(remote, node)?.index;
    reply.string((ports.find((port) => port.index === active) ?? ports[0])?.name);
  }
  if (kind === 'sink' && client.version >= 21) reply.formatList(sinkFormats(node));
  if (kind === 'source' && client.version >= 22) reply.formatList([ANY_PCM]);
  return true;
}

function flagsOf(node: GraphNode, kind: DeviceKind, volume: VolumeState): number {
  return (
    Flag.Latency |
    Flag.Decibel |
    DYNAMIC_LATENCY[kind] |
    (isVirtual(node) ? 0 : Flag.Hardware) |
    (NETWORK.read(node.props) ? Flag.Network : 0) |
    (volume.hardwareVolume ? Flag.HardwareVolume : 0) |
    (volume.hardwareMute ? Flag.HardwareMute : 0) |
    (kind === 'sink' && propsWith(node, PropKey.iec958Codecs) ? SET_FORMATS : 0)
  );
}

function stateOf(catalog: Catalog, streams: StreamTable, node: GraphNode, kind: DeviceKind): number {
  const state = node.info?.state;
  if (state === NodeState.Running) {
    return catalog.isLinked(node, kind === 'sink' ? 'input' : 'output') ? State.Running : State.Idle;
  }
  return state === NodeState.Idle && !streams.isSuspended(catalog.indexOf(node))
    ? State.Idle
    : State.Suspended;
}
