import { PodError } from './error.js';
import type { ArrayPod, ChoicePod, Pod } from './types.js';
import { CHOICE_KINDS, HEADER_SIZE, MIN_BODY_SIZE, PodTypeId, padded } from './wire.js';

/** The bytes of a POD, padding included. */
export function encodePod(pod: Pod): Buffer {
  const bytes = Buffer.allocUnsafe(podSize(pod));
  writePod(pod, bytes, 0);
  return bytes;
}

/** How many bytes a POD takes, header and padding included. */
export function podSize(pod: Pod): number {
  return HEADER_SIZE + padded(bodySize(pod));
}

/** Writes a POD where `podSize(pod)` bytes are free, and returns the offset after it. */
export function writePod(pod: Pod, bytes: Buffer, offset: number): number {
  const start = offset + HEADER_SIZE;
  let end = writeBody(pod, bytes, start);
  writeWords(bytes, offset, end - start, PodTypeId[pod.type]);
  while ((end - start) % 8 !== 0) end = bytes.writeUInt8(0, end);
  return end;
}

function bodySize(pod: Pod): number {
  const fixed = MIN_BODY_SIZE[pod.type];
  switch (pod.type) {
    case 'String':
      return Buffer.byteLength(pod.value) + 1;
    case 'Bytes':
    case 'Bitmap':
      return pod.value.length;
    case 'Array':
    case 'Choice':
      return fixed + itemSize(pod) * pod.items.length;
    case 'Struct':
      return pod.fields.reduce((sum, field) => sum + podSize(field), fixed);
    case 'Object':
      return pod.properties.reduce((sum, { value }) => sum + 8 + podSize(value), fixed);
    case 'Sequence':
      return pod.controls.reduce((sum, { value }) => sum + 8 + podSize(value), fixed);
    default:
      return fixed;
  }
}

/** All items take the room of the largest. */
function itemSize({ itemType, items }: ArrayPod | ChoicePod): number {
  return items.reduce((size, item) => Math.max(size, bodySize(item)), MIN_BODY_SIZE[itemType]);
}

function writeWords(bytes: Buffer, at: number, first: number, second: number): number {
  return bytes.writeUInt32LE(second >>> 0, bytes.writeUInt32LE(first >>> 0, at));
}

function writeItems(pod: ArrayPod | ChoicePod, bytes: Buffer, at: number): number {
  const size = itemSize(pod);
  at = writeWords(bytes, at, size, PodTypeId[pod.itemType]);
  for (const item of pod.items) {
    if (item.type !== pod.itemType)
      throw new PodError(`a ${item.type} is among items of type ${pod.itemType}`);
    const end = writeBody(item, bytes, at);
    at += size;
    if (end < at) bytes.fill(0, end, at);
  }
  return at;
}

function writeBody(pod: Pod, bytes: Buffer, at: number): number {
  switch (pod.type) {
    case 'None':
      return at;
    case 'Bool':
      return bytes.writeInt32LE(pod.value ? 1 : 0, at);
    case 'Id':
    case 'Int':
      return bytes.writeInt32LE(pod.value | 0, at);
    case 'Long':
    case 'Fd':
      return bytes.writeBigInt64LE(BigInt.asIntN(64, BigInt(pod.value)), at);
    case 'Float':
      return bytes.writeFloatLE(pod.value, at);
    case 'Double':
      return bytes.writeDoubleLE(pod.value, at);
    case 'String':
      return bytes.writeUInt8(0, at + bytes.write(pod.value, at));
    case 'Bytes':
    case 'Bitmap':
      bytes.set(pod.value, at);
      return at + pod.value.length;
    case 'Rectangle':
      return writeWords(bytes, at, pod.value.width, pod.value.height);
    case 'Fraction':
      return writeWords(bytes, at, pod.value.num, pod.value.denom);
    case 'Pointer':
      return bytes.writeBigUInt64LE(pod.value, writeWords(bytes, at, pod.pointerType, 0));
    case 'Array':
      return writeItems(pod, bytes, at);
    case 'Choice':
      return writeItems(pod, bytes, writeWords(bytes, at, CHOICE_KINDS.indexOf(pod.choice), 0));
    case 'Struct':
      for (const field of pod.fields) at = writePod(field, bytes, at);
      return at;
    case 'Object':
      at = writeWords(bytes, at, pod.objectType, pod.id);
      for (const { key, flags, value } of pod.properties) {
        at = writePod(value, bytes, writeWords(bytes, at, key, flags));
      }
      return at;
    case 'Sequence':
      at = writeWords(bytes, at, pod.unit, 0);
      for (const { offset, controlType, value } of pod.controls) {
        at = writePod(value, bytes, writeWords(bytes, at, offset, controlType));
      }
      return at;
  }
}
