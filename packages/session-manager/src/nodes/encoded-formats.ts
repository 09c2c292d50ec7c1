// What a node offers of compressed audio (IEC 61937).
import { isEncoded, type ObjectPod, ParamId } from '@pipeloom/spa';
import type { ManagedNode } from './managed-node.js';

export function encodedFormats(node: ManagedNode): ObjectPod[] {
  return (node.global.params.get(ParamId.EnumFormat) ?? []).filter(isEncoded);
}

export function offersEncoded(node: ManagedNode): boolean {
  return node.global.params.get(ParamId.EnumFormat)?.some(isEncoded) ?? false;
}
