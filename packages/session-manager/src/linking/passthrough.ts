// Compressed audio goes only where PCM would have gone. Any other receiver would play it at its own full volume,
// though the user listens elsewhere.
import { get, isTurnedDown, kind, ParamId, PropKey, whyNoPassthrough } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import { widestFormat } from '../nodes/audio-layout.js';
import { encodedFormats } from '../nodes/encoded-formats.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { Decision } from './choose-target.js';
import type { LinkTable } from './link-table.js';

/** The pulse server's streams have it. A stream of libpipewire passes compressed audio on even when it is muted. */
const CAN_MUTE = policyKey('pipeloom.mutes-compressed', kind.boolean);

/** Why a stream cannot play its compressed audio on a node, or undefined if it can. */
export function whyNotPassed(stream: ManagedNode, target: ManagedNode, table: LinkTable): string | undefined {
  if (stream.flow !== 'output') return 'compressed audio cannot be recorded';
  const refusal = whyNoPassthrough(encodedFormats(stream), target.global.params);
  if (refusal !== undefined) return `${target.label} ${refusal}`;
  const props = (stream.global.params.get(ParamId.Props) ?? []).concat(stream.restored ?? []);
  if (isTurnedDown(props))
    return "the stream's volume is below 100 %, which cannot be applied to compressed audio";
  if (props.some((param) => get.bool(param, PropKey.mute)) && !stream.flag(CAN_MUTE))
    return 'the stream is muted, which its client does not apply to compressed audio';
  if (stream.passesThrough && stream.target === target) return undefined;
  const other = [...target.linkedStreams].find((linked) => linked !== stream);
  if (!other && !table.hasLinksBesides(target.id, stream.id)) return undefined;
  return `compressed audio needs ${target.label} for itself, but ${other?.label ?? 'another node'} is linked to it`;
}

/** A stream that has no PCM to offer does not leave a sink that plays it for one that cannot. */
export function keepPassthrough(
  stream: ManagedNode,
  decision: Decision,
  devices: readonly ManagedNode[],
  table: LinkTable,
): Decision {
  const [present, next] = [stream.target, decision.target];
  if (!stream.passesThrough || !present || !next || next === present || widestFormat(stream)) return decision;
  const refusal = whyNotPassed(stream, next, table);
  if (refusal === undefined || !devices.includes(present)) return decision;
  return {
    target: present,
    step: { name: 'keep-passthrough' },
    reason: `its compressed audio cannot be moved: ${refusal}`,
    passedOver: new Map([
      ...decision.passedOver,
      [next.label, `${decision.reason}, but the stream cannot go there`],
    ]),
  };
}
