// Which channels the ports of an audio node should have.
import {
  kind,
  defaultPositions,
  ParamId,
  partialAudioFormatFromPod,
  type AudioFormat,
  type ChannelPosition,
} from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import type { ManagedNode } from './managed-node.js';

const DONT_REMIX = policyKey('stream.dont-remix', kind.boolean);

export type Layout = readonly ChannelPosition[];

const STEREO: Layout = ['FL', 'FR'];

/** Of the raw formats that a node offers, the first with the most channels. */
export function widestFormat(node: ManagedNode): Partial<AudioFormat> | undefined {
  const width = (format: Partial<AudioFormat>): number => format.positions?.length ?? 0;
  const formats = (node.global.params.get(ParamId.EnumFormat) ?? []).flatMap(
    (param) => partialAudioFormatFromPod(param) ?? [],
  );
  return formats.toSorted((a, b) => width(b) - width(a))[0];
}

/** The layout of a node that is not remixed. */
export function ownLayout(node: ManagedNode): Layout {
  const positions = widestFormat(node)?.positions ?? STEREO;
  const unnamed = positions.every((position) => position === 'UNK');
  return unnamed && positions.length <= 2 ? defaultPositions(positions.length) : positions;
}

/** A stream takes the layout of its target and remixes by itself, where both know what their channels are. */
export function layoutFor(stream: ManagedNode, target: ManagedNode, targetLayout: Layout): Layout {
  if (stream.flag(DONT_REMIX) || isUnpositioned(stream)) return ownLayout(stream);
  return isUnpositioned(target) || !targetLayout.every(isSpeaker) ? STEREO : targetLayout;
}

function isUnpositioned(node: ManagedNode): boolean {
  const positions = widestFormat(node)?.positions ?? [];
  return !positions.every(isSpeaker);
}

function isSpeaker(position: ChannelPosition): boolean {
  return position !== 'UNK' && !position.startsWith('AUX');
}
