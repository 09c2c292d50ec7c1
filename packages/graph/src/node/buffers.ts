import { DataType, MetaType } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { BusyMeta, Chunk, HeaderMeta } from '../layout/structs.js';
import type { MappedBuffer } from '../render/commands.js';
import type { Resource } from '../thread/data-thread.js';
import { type MappedRegion, mapRegion } from '../thread/shared-resources.js';
import type { MediaBuffer, Region } from '../media-node.js';

export interface MappedBuffers extends Resource {
  readonly buffers: readonly MappedBuffer[];
}

/** Maps the first plane of each buffer, which is the only one that our ports ask for. */
export function mapBuffers(buffers: readonly MediaBuffer[]): MappedBuffers {
  const regions: MappedRegion[] = [];
  const close = (): void => regions.forEach((region) => region.close());
  const map = (region: Region, least: number): number => {
    const mapped = mapRegion(region, least, 4);
    regions.push(mapped);
    return mapped.address;
  };
  try {
    return { buffers: buffers.map((buffer) => mapBuffer(buffer, map)), close };
  } catch (error) {
    close();
    throw error;
  }
}

function mapBuffer(
  { region, metas, datas: [plane] }: MediaBuffer,
  map: (region: Region, least: number) => number,
): MappedBuffer {
  if (!plane || plane.kind === 'unallocated') throw new SystemError('EINVAL', 'a buffer has no memory');
  if (plane.kind === 'block' && plane.dataType === DataType.DmaBuf) {
    throw new SystemError('ENOTSUP', 'DMA buffers are not supported');
  }
  const metaSize = sizeOf(metas);
  const { offset, maxSize } = plane;
  const start = map(region, Math.max(metaSize + Chunk.SIZE, plane.kind === 'inline' ? offset + maxSize : 0));
  const data =
    plane.kind === 'inline' ? start + offset : map({ block: plane.block, offset, size: maxSize }, 0);
  if (data % 4 !== 0) throw new SystemError('EINVAL', "a buffer's data is not aligned");
  const find = (type: number, least: number): number => {
    const index = metas.findIndex((meta) => meta.type === type && meta.size >= least);
    return index < 0 ? 0 : (start + sizeOf(metas.slice(0, index))) | 0;
  };
  const [header, busy] = [find(MetaType.Header, HeaderMeta.SIZE), find(MetaType.Busy, BusyMeta.SIZE)];
  return { chunk: (start + metaSize) | 0, data: data | 0, maxSize: maxSize | 0, header, busy };
}

function sizeOf(metas: MediaBuffer['metas']): number {
  return metas.reduce((sum, { size }) => sum + Math.ceil(size / 8) * 8, 0);
}
