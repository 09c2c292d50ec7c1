import type { GlobalOf } from '@pipeloom/client';
import { NodeState } from '@pipeloom/protocol';
import {
  FormatKey,
  get,
  mediaTypeOf,
  nameOf,
  type ObjectPod,
  ParamId,
  SampleFormatId,
  VideoFormatId,
} from '@pipeloom/spa';
import type { Measurement, Span } from './measurements.js';

type Node = GlobalOf<'Node'>;

export const HEADER = 'S   ID  QUANT   RATE    WAIT    BUSY   W/Q   B/Q  ERR FORMAT           NAME ';
const NAME_KEYS = ['node.name', 'node.description', 'application.name', 'media.name'];

function timeText(span: Span): string {
  if (typeof span === 'string') return span === 'none' ? '   --- ' : '   +++ ';
  const [size, unit] = span < 1e6 ? [1e3, 'us'] : span < 1e9 ? [1e6, 'ms'] : [1e9, 's'];
  return (span / size).toFixed(1).padStart(5) + unit;
}

function shareText(span: Span, cycleSeconds: number): string {
  if (typeof span === 'string') return span === 'none' ? ' --- ' : ' +++ ';
  return cycleSeconds === 0 ? ' ??? ' : (span / 1e9 / cycleSeconds).toFixed(2).padStart(5);
}

function formatText(format: ObjectPod | undefined): string {
  if (!format) return '';
  const short = (name = 'UNKNOWN'): string => name.slice(0, 6).padStart(6);
  const number = (key: number): number => get.number(format, key) ?? 0;
  const size = get.rectangle(format, FormatKey.size);
  const [, subtype = ''] = mediaTypeOf(format).toUpperCase().split('/');
  if (size) {
    const name = subtype === 'RAW' ? short(nameOf(VideoFormatId, number(FormatKey.videoFormat))) : subtype;
    return `${name} ${size.width}x${size.height}`;
  }
  if (subtype !== 'RAW') return subtype === 'DSP' ? '' : subtype;
  return `${short(nameOf(SampleFormatId, number(FormatKey.audioFormat)))} ${number(FormatKey.channels)} ${number(FormatKey.rate)}`;
}

function stateLetter(state: number, transport = 0): string {
  return state === NodeState.Running
    ? 'RtT'.charAt(transport) || 'R'
    : (nameOf(NodeState, state) ?? '!').charAt(0);
}

function row({ id, info, props, params }: Node, measurement: Measurement | undefined): string {
  const state = info?.state ?? NodeState.Creating;
  const active = state === NodeState.Running || state === NodeState.Idle;
  const { waiting = 0, busy = 0, cycleSeconds = 0, latency } = measurement ?? {};
  const spans: Span[] = active ? [waiting, busy] : ['none', 'none'];
  const name = NAME_KEYS.map((key) => props.get(key)).find((text) => text !== undefined) ?? String(id);
  return [
    stateLetter(state, measurement?.transport),
    String(id).padStart(4),
    ...[latency?.num, latency?.denom].map((value = 0) => String(active ? value : 0).padStart(6)),
    ...spans.map(timeText),
    ...spans.map((span) => shareText(span, cycleSeconds)),
    ` ${String(measurement?.errors ?? 0).padStart(3)}`,
    (active ? formatText(params.get(ParamId.Format)?.[0]) : '').slice(0, 16).padStart(16),
    ((measurement?.driverId ?? id) === id ? '' : ' + ') + name,
  ].join(' ');
}

/** A row for each node. Followers come under their driver. */
export function rows(
  nodes: readonly Node[],
  measurements: ReadonlyMap<number, Measurement>,
): { id: number; text: string }[] {
  const driverOf = (node: Node): Node =>
    nodes.find(({ id }) => id === measurements.get(node.id)?.driverId) ?? node;
  const isFollower = (node: Node): boolean =>
    driverOf(node) !== node && driverOf(driverOf(node)) === driverOf(node);
  const followers = nodes.filter(isFollower);
  return nodes
    .filter((node) => !followers.includes(node))
    .flatMap((driver) => [driver, ...followers.filter((node) => driverOf(node) === driver)])
    .map((node) => ({ id: node.id, text: row(node, measurements.get(node.id)) }));
}
