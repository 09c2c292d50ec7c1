// Turns the daemon's ClientNode events back into calls on a node.
import {
  type BufferData,
  Direction,
  type MediaBuffer,
  type MediaNode,
  type MixAddress,
  type Region,
} from '@pipeloom/graph';
import { type Args, type ClientNode, type Handlers, INVALID_ID } from '@pipeloom/protocol';
import { DataType } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { MemoryBlock, MemoryTable } from '../core/memory.js';

type Events = typeof ClientNode.events;
type WireBuffer = Args<Events['portUseBuffers']>['buffers'][number];
interface WireRegion {
  readonly memId: number;
  readonly offset: number;
  readonly size: number;
}

/** The handlers throw what the node throws. */
export function nodeCalls(
  node: MediaNode,
  memory: MemoryTable,
  ownId: () => number,
): Required<Handlers<Events>> {
  const blockOf = (id: number): MemoryBlock => {
    const block = memory.get(id);
    if (!block) throw new SystemError('ENOENT', `the daemon names memory block ${id}, which it has not sent`);
    return block;
  };
  const regionOf = ({ memId, offset, size }: WireRegion): Region => ({ block: blockOf(memId), offset, size });
  const regionOrNone = (wire: WireRegion): Region | undefined =>
    wire.memId === INVALID_ID ? undefined : regionOf(wire);
  const dataOf = ({ type, data, flags, mapOffset, maxSize }: WireBuffer['datas'][number]): BufferData => {
    if (type === DataType.MemPtr) return { kind: 'inline', offset: data, flags, maxSize };
    if (type !== DataType.MemId) return { kind: 'unallocated', dataTypes: type, flags, maxSize };
    const block = blockOf(data);
    return { kind: 'block', block, dataType: block.type, offset: mapOffset, flags, maxSize };
  };
  const bufferOf = (wire: WireBuffer): MediaBuffer => ({
    region: regionOf(wire),
    metas: wire.metas,
    datas: wire.datas.map(dataOf),
  });

  return {
    transport: (args) => node.setTransport({ nodeId: ownId(), region: regionOf(args), eventfd: args.readFd }),
    setParam: ({ id, flags, param }) => node.setParam(id, flags, param ?? undefined),
    setIo: (args) => node.setIo(args.id, regionOrNone(args)),
    event: () => undefined,
    command: ({ command }) => node.sendCommand(command),
    addPort: refusePortChange,
    removePort: refusePortChange,
    portSetParam: ({ direction, portId, id, flags, param }) =>
      node.portSetParam(directionOf(direction), portId, id, flags, param ?? undefined),
    portUseBuffers: (args) => node.portUseBuffers(mixOf(args), args.flags, args.buffers.map(bufferOf)),
    portSetIo: (args) => node.portSetIo(mixOf(args), args.id, regionOrNone(args)),
    portSetMixInfo: (args) =>
      node.portSetMix(mixOf(args), args.peerId === INVALID_ID ? undefined : args.peerId),
    setActivation: (args) => {
      const region = regionOrNone(args);
      if (region) node.addTarget({ nodeId: args.nodeId, region, eventfd: args.signalFd });
      else node.removeTarget(args.nodeId);
    },
  };
}

function refusePortChange(): never {
  throw new SystemError('ENOTSUP', 'the daemon cannot add or remove the ports of this node');
}

function directionOf(direction: number): Direction {
  return direction === Direction.Input ? Direction.Input : Direction.Output;
}

function mixOf({
  direction,
  portId,
  mixId,
}: {
  direction: number;
  portId: number;
  mixId: number;
}): MixAddress {
  return { direction: directionOf(direction), portId, mixId };
}
