import { type AudioFormat, audioFormatToPod, ParamId, whyNoPassthrough } from '@pipeloom/spa';
import type { Catalog } from './catalog.js';
import { linkEnd } from './node-state.js';
import type { GraphNode } from './remote.js';
import { nodeName } from './roles.js';

/**
 * Why a sink cannot play compressed audio now, or undefined if it can. The session manager has the last word, but
 * its refusal would come too late to choose another of the client's formats.
 */
export function whyNoPassthroughOn(
  { remote }: Catalog,
  sink: GraphNode,
  format: AudioFormat,
  stream?: GraphNode,
): string | undefined {
  const isShared = remote.view.linksOf(sink.id).some((link) => linkEnd(link, 'output') !== stream?.id);
  const refusal =
    whyNoPassthrough([audioFormatToPod(format, ParamId.EnumFormat)], sink.params) ??
    (isShared ? 'is in use, and compressed audio cannot share it' : undefined);
  return refusal && `${nodeName(sink)} ${refusal}`;
}
