import { PodError } from './error.js';
import type { Pod, PodControl, PodProperty, ScalarPod } from './types.js';
import { CHOICE_KINDS, HEADER_SIZE, MIN_BODY_SIZE, PodTypeId, padded } from './wire.js';

/** Real params nest four or five deep. The limit keeps a peer from exhausting the stack. */
export const MAX_POD_DEPTH = 32;

const TYPE_NAMES = new Map(Object.entries(PodTypeId).map(([name, id]) => [id, name as Pod['type']]));
const CONTAINERS: readonly Pod['type'][] = ['Array', 'Choice', 'Struct', 'Object', 'Sequence'];

/** Reads the POD at `offset`. Throws a PodError where the bytes are not one. */
export function decodePod(bytes: Uint8Array, offset = 0): Pod {
  return readPod(bytes, offset).pod;
}

/** Like `decodePod`, and also tells where the next POD starts. */
export function readPod(bytes: Uint8Array, offset = 0): { pod: Pod; end: number } {
  const reader = new Reader(bytes, offset);
  const pod = reader.pod(bytes.length, 0);
  return { pod, end: reader.position };
}

/** Reads each size and type once and checks it, so another process may write the memory meanwhile. */
class Reader {
  readonly #bytes: Buffer;
  position: number;

  constructor(bytes: Uint8Array, position: number) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.position = position;
  }

  pod(limit: number, depth: number): Pod {
    if (depth > MAX_POD_DEPTH) throw new PodError(`a POD is nested more than ${MAX_POD_DEPTH} deep`);
    const size = this.#word(limit);
    const type = this.#type(limit);
    const end = this.position + size;
    if (end > limit) {
      throw new PodError(`a ${type} POD claims ${size} bytes where ${limit - this.position} are left`);
    }
    checkSize(type, size);
    const pod = this.#body(type, end, depth + 1);
    this.position = Math.min(end - size + padded(size), limit);
    return pod;
  }

  #word(limit: number): number {
    if (this.position + 4 > limit) throw new PodError('a POD is cut short');
    this.position += 4;
    return this.#bytes.readUInt32LE(this.position - 4);
  }

  #type(limit: number): Pod['type'] {
    const id = this.#word(limit);
    const type = TYPE_NAMES.get(id);
    if (!type) throw new PodError(`unknown POD type ${id}`);
    return type;
  }

  #body(type: Pod['type'], end: number, depth: number): Pod {
    switch (type) {
      case 'Array':
        return { type, ...this.#items(end) };
      case 'Choice': {
        const kind = this.#word(end);
        const choice = CHOICE_KINDS[kind];
        if (!choice) throw new PodError(`unknown kind of choice ${kind}`);
        this.position += 4; // flags, of which none is defined
        // PipeWire's filter wraps each value in a None choice, even an array such as the channel positions.
        const itemType = this.position + HEADER_SIZE <= end && this.#bytes.readUInt32LE(this.position + 4);
        if (choice === 'None' && itemType === PodTypeId.Array) return this.pod(end, depth);
        return { type, choice, ...this.#items(end) };
      }
      case 'Struct': {
        const fields: Pod[] = [];
        while (this.position < end) fields.push(this.pod(end, depth));
        return { type, fields };
      }
      case 'Object': {
        const objectType = this.#word(end);
        const id = this.#word(end);
        const properties: PodProperty[] = [];
        while (this.position < end) {
          properties.push({ key: this.#word(end), flags: this.#word(end), value: this.pod(end, depth) });
        }
        return { type, objectType, id, properties };
      }
      case 'Sequence': {
        const unit = this.#word(end);
        this.position += 4;
        const controls: PodControl[] = [];
        while (this.position < end) {
          controls.push({
            offset: this.#word(end),
            controlType: this.#word(end),
            value: this.pod(end, depth),
          });
        }
        return { type, unit, controls };
      }
      default:
        return this.#scalar(type, this.position, end);
    }
  }

  #items(end: number): { itemType: ScalarPod['type']; items: ScalarPod[] } {
    const headerEnd = this.position + HEADER_SIZE;
    const size = this.#word(headerEnd);
    const type = this.#type(headerEnd);
    if (CONTAINERS.includes(type)) throw new PodError(`an array or choice cannot hold a ${type}`);
    const itemType = type as ScalarPod['type'];
    const items: ScalarPod[] = [];
    if (size === 0) return { itemType, items };
    checkSize(itemType, size);
    for (let at = headerEnd; at + size <= end; at += size) items.push(this.#scalar(itemType, at, at + size));
    return { itemType, items };
  }

  #scalar(type: ScalarPod['type'], at: number, end: number): ScalarPod {
    const bytes = this.#bytes;
    switch (type) {
      case 'None':
        return { type };
      case 'Bool':
        return { type, value: bytes.readInt32LE(at) !== 0 };
      case 'Id':
        return { type, value: bytes.readUInt32LE(at) };
      case 'Int':
        return { type, value: bytes.readInt32LE(at) };
      case 'Long':
        return { type, value: bytes.readBigInt64LE(at) };
      case 'Float':
        return { type, value: bytes.readFloatLE(at) };
      case 'Double':
        return { type, value: bytes.readDoubleLE(at) };
      case 'String': {
        if (bytes[end - 1] !== 0) throw new PodError('a String POD has no terminating zero');
        let stop = at;
        while (stop < end - 1 && bytes[stop] !== 0) stop++;
        return { type, value: bytes.toString('utf8', at, stop) };
      }
      case 'Bytes':
      case 'Bitmap':
        return { type, value: new Uint8Array(bytes.subarray(at, end)) };
      case 'Rectangle':
        return { type, value: { width: bytes.readUInt32LE(at), height: bytes.readUInt32LE(at + 4) } };
      case 'Fraction':
        return { type, value: { num: bytes.readUInt32LE(at), denom: bytes.readUInt32LE(at + 4) } };
      case 'Pointer':
        return { type, pointerType: bytes.readUInt32LE(at), value: bytes.readBigUInt64LE(at + 8) };
      case 'Fd':
        return { type, value: Number(bytes.readBigInt64LE(at)) };
    }
  }
}

function checkSize(type: Pod['type'], size: number): void {
  if (size < MIN_BODY_SIZE[type]) throw new PodError(`${size} bytes are too few for a ${type} POD`);
}
