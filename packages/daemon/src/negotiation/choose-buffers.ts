import type { MediaBuffer } from '@pipeloom/graph';
import { BuffersKey, DataType, fixatePod, get, MetaKey, type ObjectPod, ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { enforce, Limits } from '../limits.js';
import { intersections } from './choose-format.js';

/** One end of a link. */
export interface BufferEnd {
  readonly label: string;
  readonly canDrive: boolean;
  readonly params: { values(id: number): readonly ObjectPod[] };
}

export interface BufferLimits {
  readonly maxBuffers: number;
  /** Frames of the longest cycle. */
  readonly quantumLimit: number;
}

export interface BufferChoice {
  readonly count: number;
  readonly planes: number;
  /** Bytes of each plane. */
  readonly size: number;
  readonly align: number;
  /** A mask of the types that a port may allocate. */
  readonly dataTypes: number;
  readonly metas: MediaBuffer['metas'];
}

const MAX_METAS = 16;
/** One buffer is filled while an async reader has the other. */
const MIN_BUFFERS = 2;
/** Suits the widest SIMD loads. */
const MIN_ALIGN = 64;
const MAX_ALIGN = 65_536;

/** Settles on buffers that both ports can use. Their formats must be set. */
export function chooseBuffers(output: BufferEnd, input: BufferEnd, limits: BufferLimits): BufferChoice {
  // A driver sets the pace, so its consumer knows better how many buffers it takes to keep up.
  const [first, second] = output.canDrive ? [input, output] : [output, input];
  const common = (id: number): ObjectPod[] =>
    Array.from(intersections(first.params.values(id), second.params.values(id)), (param) => fixatePod(param));

  const metas = chooseMetas(common(ParamId.Meta));
  const present = metas.reduce((mask, { type }) => (type < 32 ? mask | (1 << type) : mask), 0);
  const param = common(ParamId.Buffers).find(
    (it) => ((get.int(it, BuffersKey.metaType) ?? 0) & ~present) === 0,
  );
  if (!param && [output, input].some((port) => port.params.values(ParamId.Buffers).length > 0)) {
    throw new SystemError('EINVAL', `${output.label} and ${input.label} agree on no buffers`);
  }

  const { maxBuffers, quantumLimit } = limits;
  const wish = (key: number): number => Math.max(0, get.int(param, key) ?? 0);
  const planes = wish(BuffersKey.blocks) || 1;
  const align = Math.max(MIN_ALIGN, 2 ** Math.ceil(Math.log2(wish(BuffersKey.align))));
  enforce(planes, Limits.buffers, 'planes in one buffer');
  enforce(align, MAX_ALIGN, 'bytes of alignment');
  // Plain pointers cannot cross between processes.
  const dataTypes = wish(BuffersKey.dataType) & ~(1 << DataType.MemPtr);
  return {
    count: param
      ? Math.max(MIN_BUFFERS, Math.min(wish(BuffersKey.buffers) || maxBuffers, maxBuffers))
      : MIN_BUFFERS,
    planes,
    size: param ? wish(BuffersKey.size) : quantumLimit * Float32Array.BYTES_PER_ELEMENT,
    align,
    dataTypes: dataTypes || 1 << DataType.MemFd,
    metas,
  };
}

function chooseMetas(params: readonly ObjectPod[]): MediaBuffer['metas'] {
  const sizes = new Map<number, number>();
  for (const param of params) {
    const [type, size = -1] = [get.id(param, MetaKey.type), get.int(param, MetaKey.size)];
    if (type !== undefined && size >= 0 && !sizes.has(type)) sizes.set(type, size);
  }
  return Array.from(sizes, ([type, size]) => ({ type, size })).slice(0, MAX_METAS);
}
