// Buffers to and from their form in ClientNode messages.
import type { BufferData, MediaBuffer, MemoryBlock } from '@pipeloom/graph';
import { type Args, type ClientNode, MemoryFlag } from '@pipeloom/protocol';
import { DataFlag, DataType } from '@pipeloom/spa';
import { duplicateFd, SystemError } from '@pipeloom/sys-native';
import { Block } from '../memory/block.js';

type SentBuffer = Args<typeof ClientNode.events.portUseBuffers>['buffers'][number];
export type OfferedBuffers = Args<typeof ClientNode.methods.portBuffers>['buffers'];
type IdOf = (block: MemoryBlock) => number;

const PASSABLE: readonly number[] = [DataType.MemFd, DataType.DmaBuf, DataType.SyncObj];

export function describeBuffer({ region, metas, datas }: MediaBuffer, idOf: IdOf): SentBuffer {
  const { block, offset, size } = region;
  return { memId: idOf(block), offset, size, metas, datas: datas.map((data) => describeData(data, idOf)) };
}

function describeData(data: BufferData, idOf: IdOf): SentBuffer['datas'][number] {
  const common = { flags: data.flags, maxSize: data.maxSize, mapOffset: 0 };
  switch (data.kind) {
    case 'inline':
      return { ...common, type: DataType.MemPtr, data: data.offset };
    case 'block':
      return { ...common, type: DataType.MemId, data: idOf(data.block), mapOffset: data.offset };
    case 'unallocated':
      return { ...common, type: data.dataTypes, data: 0 };
  }
}

/** The planes that a client has allocated, for each buffer. `blocks` gets copies of their descriptors. */
export function adoptPlanes(offered: OfferedBuffers, blocks: Block[]): BufferData[][] {
  const byFd = new Map<number, Block>();
  return offered.map(({ datas }) =>
    datas.map(({ type, fd, flags: given, mapOffset, maxSize }): BufferData => {
      if (!PASSABLE.includes(type) || fd < 0) {
        throw new SystemError('EINVAL', `a buffer of type ${type} has no descriptor to share`);
      }
      // Older clients do not say that a memfd can be mapped.
      const flags = type === DataType.MemFd ? given | DataFlag.Mappable : given;
      let block = byFd.get(fd);
      if (!block) {
        const access =
          (flags & MemoryFlag.ReadWrite) | (flags & DataFlag.Mappable ? 0 : MemoryFlag.Unmappable);
        block = new Block(duplicateFd(fd), type, access);
        blocks.push(block);
        byFd.set(fd, block);
      }
      return { kind: 'block', block, dataType: type, offset: mapOffset, flags, maxSize };
    }),
  );
}
