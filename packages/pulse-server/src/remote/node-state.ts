// What Pulse wants to know about a node, read from its params and links, and from its card.
import type { GlobalOf } from '@pipeloom/client';
import { LinkState } from '@pipeloom/protocol';
import { MAX_PULSE_CHANNELS, MAX_RATE, VOLUME_NORM } from '@pipeloom/pulse-protocol';
import {
  type AudioFormat,
  dictInt,
  encodedFormatFromPod,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  partialAudioFormatFromPod,
  pod,
  PropertyFlag,
  PropKey,
} from '@pipeloom/spa';
import { activeRouteOf, type Card, type CardRoute, routeParam } from './cards.js';
import type { Remote, GraphNode } from './remote.js';
import { isMonitor, type NodeRole, rolesOf } from './roles.js';

export interface Volume {
  /** Linear, one for each channel. */
  readonly gains: readonly number[];
  readonly mute: boolean;
}

export interface VolumeState extends Volume {
  readonly baseGain: number;
  readonly steps: number;
  readonly hardwareVolume: boolean;
  readonly hardwareMute: boolean;
}

/** The format in use, or else the one that the node likes best. Undefined if it has no format of audio. */
export function formatOf(node: GraphNode, fallback: AudioFormat): AudioFormat | undefined {
  const params = [ParamId.Format, ParamId.EnumFormat].flatMap((id) => node.params.get(id) ?? []);
  // A sink goes on showing its own channels while it plays compressed audio, as its volumes are for those.
  const known = params.map(partialAudioFormatFromPod).find((format) => format !== undefined);
  if (!known) return encodedFormatFromPod(params[0]);
  const { format, rate, positions } = { ...fallback, ...known };
  return { format, rate: Math.min(rate, MAX_RATE), positions: positions.slice(0, MAX_PULSE_CHANNELS) };
}

export function cardOf(remote: Remote, node: GraphNode): Card | undefined {
  return remote.view.get(dictInt(node.props, 'device.id'), 'Device');
}

export function routeOf(remote: Remote, node: GraphNode): CardRoute | undefined {
  const card = cardOf(remote, node);
  const device = dictInt(node.props, 'card.profile.device');
  return card && device !== undefined ? activeRouteOf(card, device) : undefined;
}

/** The Props param of a node that has a key. */
export function propsWith(node: GraphNode, key: number): ObjectPod | undefined {
  return node.params.get(ParamId.Props)?.find((param) => get.property(param, key));
}

function volumeKeys(node: GraphNode, role: NodeRole): { gains: number; mute: number } {
  return isMonitor(node, role)
    ? { gains: PropKey.monitorVolumes, mute: PropKey.monitorMute }
    : { gains: PropKey.channelVolumes, mute: PropKey.mute };
}

/** Without `channels`, it has as many gains as the node tells. */
export function volumeOf(remote: Remote, node: GraphNode, role: NodeRole, channels?: number): VolumeState {
  const keys = volumeKeys(node, role);
  const props = (!isMonitor(node, role) && routeOf(remote, node)?.props) || propsWith(node, keys.mute);
  const gains = get.floats(props, keys.gains) ?? [];
  const inHardware = (key: number): boolean =>
    ((get.property(props, key)?.flags ?? 0) & PropertyFlag.Hardware) !== 0;
  const step = get.float(props, PropKey.volumeStep);
  return {
    gains: Array.from({ length: channels ?? gains.length }, (_, channel) => gains[channel] ?? gains[0] ?? 1),
    mute: get.bool(props, keys.mute) ?? false,
    baseGain: get.float(props, PropKey.volumeBase) ?? 1,
    steps: step === undefined ? 256 : Math.floor(step * VOLUME_NORM),
    hardwareVolume: inHardware(keys.gains),
    hardwareMute: inHardware(keys.mute),
  };
}

/** Sets Props where they belong: on the port of a card, which keeps them, and otherwise on the node. */
export function setProps(remote: Remote, node: GraphNode, values: pod.Values, onNode = false): Promise<void> {
  const props = pod.object(ObjectType.Props, ParamId.Props, values);
  const route = onNode ? undefined : routeOf(remote, node);
  return route
    ? remote.control.setParam(route.card, routeParam(route.index, route.device, props))
    : remote.control.setParam(node, props);
}

export function sendVolume(
  remote: Remote,
  node: GraphNode,
  role: NodeRole,
  { gains, mute }: Partial<Volume>,
): Promise<void> {
  const keys = volumeKeys(node, role);
  const values = {
    [keys.gains]: gains && pod.floats(gains),
    [keys.mute]: mute === undefined ? undefined : pod.bool(mute),
  };
  return setProps(remote, node, values, isMonitor(node, role));
}

/** Whether a volume already is all that `wanted` asks for. */
export function hasVolume(volume: Volume, { gains, mute = volume.mute }: Partial<Volume>): boolean {
  return mute === volume.mute && (gains ?? []).every((gain, channel) => gain === volume.gains[channel]);
}

export function linkEnd(link: GlobalOf<'Link'>, end: 'input' | 'output'): number {
  return dictInt(link.globalProps, `link.${end}.node`) ?? -1;
}

/** The sink that a stream plays to, or the source it records. One that taps a stream records its sink. */
export function deviceOf(remote: Remote, stream: GraphNode, role: NodeRole): GraphNode | undefined {
  const playing = role === 'sinkInput';
  for (const link of remote.view.linksOf(stream.id)) {
    const peer = remote.view.get(linkEnd(link, playing ? 'input' : 'output'), 'Node');
    const roles = peer && peer !== stream ? rolesOf(peer) : [];
    if (roles.includes(playing ? 'sink' : 'source')) return peer;
    if (peer && !playing && roles.includes('sinkInput')) return deviceOf(remote, peer, 'sinkInput');
  }
  return undefined;
}

/**
 * Whether a stream has links and all of them can carry sound. Those of a paused stream are not set up until it
 * plays, and `tolerant` lets them pass.
 */
export function isFullyLinked(remote: Remote, stream: GraphNode, mode: 'strict' | 'tolerant'): boolean {
  const links = remote.view.linksOf(stream.id);
  const least = mode === 'strict' ? LinkState.Paused : LinkState.Init;
  return links.length > 0 && links.every(({ info }) => (info?.state ?? LinkState.Init) >= least);
}
