import {
  type Dict,
  filterPod,
  IoKey,
  IoType,
  type Latency,
  latencyFromPod,
  latencyToPod,
  MetaKey,
  MetaType,
  type ObjectPod,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  zeroLatency,
} from '@pipeloom/spa';
import { Mapping, SystemError } from '@pipeloom/sys-native';
import { BusyMeta, HeaderMeta, IoBuffers } from '../layout/structs.js';
import { MAX_LINKS, type NodeCommand } from '../render/commands.js';
import { dataThread, type Resource } from '../thread/data-thread.js';
import { mapRegion } from '../thread/shared-resources.js';
import { mapBuffers } from './buffers.js';
import { Direction, type MediaBuffer, type MixAddress, type PortInfo, type Region } from '../media-node.js';
import { ParamSet } from './param-set.js';

export interface PortSpec {
  readonly direction: Direction;
  readonly id: number;
  readonly flags: number;
  readonly props: Dict;
  /** The EnumFormat params that it starts with. */
  readonly formats: readonly ObjectPod[];
  /** The Buffers param for a format. */
  readonly buffersFor: (format: ObjectPod) => ObjectPod;
  /** Readers may keep a buffer beyond the cycle, as those of video do. */
  readonly lendsBuffers?: boolean;
}

interface LinkEnd {
  readonly scratch: Mapping | undefined;
  buffers?: Resource;
  io?: Resource;
}

const { Read, Write, ReadWrite } = ParamInfoFlag;

const metaParam = (type: number, size: number): ObjectPod =>
  pod.object(ObjectType.Meta, ParamId.Meta, { [MetaKey.type]: pod.id(type), [MetaKey.size]: pod.int(size) });
const HEADER_META = metaParam(MetaType.Header, HeaderMeta.SIZE);
const BUSY_META = metaParam(MetaType.Busy, BusyMeta.SIZE);
const IO_SIZES = new Map<number, number>([
  [IoType.Buffers, IoBuffers.SIZE],
  [IoType.AsyncBuffers, IoBuffers.ASYNC_SIZE],
]);
const IOS = [...IO_SIZES].map(([id, size]) =>
  pod.object(ObjectType.IO, ParamId.IO, { [IoKey.id]: pod.id(id), [IoKey.size]: pod.int(size) }),
);

/** The control half of a port: its params, and the memory that its links use on the data thread. */
export class LocalPort {
  readonly spec: PortSpec;
  readonly params: ParamSet = new ParamSet();
  readonly #send: (command: NodeCommand) => void;
  readonly #maxFrames: number;
  readonly #links = new Map<number, LinkEnd>();
  /** An input port's sum. */
  readonly #scratch: Mapping | undefined;
  /** An output port's, for all its links. */
  #buffers: Resource | undefined;
  #formats: readonly ObjectPod[];
  #latencies: readonly Latency[] = [zeroLatency(Direction.Input), zeroLatency(Direction.Output)];

  constructor(spec: PortSpec, maxFrames: number, send: (command: NodeCommand) => void) {
    this.spec = spec;
    this.#maxFrames = maxFrames;
    this.#send = send;
    this.#scratch = this.#allocateIfInput(maxFrames * 4);
    this.#formats = spec.formats;
    this.params.set(ParamId.EnumFormat, spec.formats, Read);
    this.params.set(ParamId.Meta, spec.lendsBuffers ? [HEADER_META, BUSY_META] : [HEADER_META], Read);
    this.params.set(ParamId.IO, IOS, Read);
    this.params.set(ParamId.Format, [], Write);
    this.params.set(ParamId.Buffers, [], 0);
    this.params.set(ParamId.Latency, this.#latencies.map(latencyToPod), ReadWrite);
    this.params.set(ParamId.Tag, [], ReadWrite);
    send({ op: 'addPort', direction: spec.direction, portId: spec.id, scratch: this.#scratch?.address ?? 0 });
  }

  get info(): PortInfo {
    const { direction, id, flags, props } = this.spec;
    return { direction, id, flags, props, params: this.params.params };
  }

  get format(): ObjectPod | undefined {
    return this.params.params.get(ParamId.Format)?.values[0];
  }

  get latencies(): readonly Latency[] {
    return this.#latencies;
  }

  /** The host then negotiates the port's links again. */
  setFormats(formats: readonly ObjectPod[]): void {
    this.#formats = formats;
    this.params.set(ParamId.EnumFormat, formats);
  }

  setLatency(latency: Latency): void {
    this.#latencies = this.#latencies.with(latency.direction, latency);
    this.params.set(ParamId.Latency, this.#latencies.map(latencyToPod));
  }

  setParam(id: number, param: ObjectPod | undefined): void {
    if (id === ParamId.Format) this.#setFormat(param);
    else if (id === ParamId.Tag) this.params.set(id, param ? [param] : []);
    else if (id === ParamId.Latency)
      this.setLatency(latencyFromPod(param) ?? zeroLatency(1 - this.spec.direction));
    else throw new SystemError('ENOENT', `a port has no param ${id} to set`);
  }

  addLink(mixId: number): void {
    if (this.#links.has(mixId)) throw new SystemError('EEXIST', `the port already has link ${mixId}`);
    if (this.#links.size >= MAX_LINKS)
      throw new SystemError('ENOSPC', `a port takes at most ${MAX_LINKS} links`);
    const scratch = this.#allocateIfInput(this.#maxFrames * 8);
    this.#links.set(mixId, { scratch });
    this.#send({ op: 'addLink', mix: this.#mix(mixId), scratch: scratch?.address ?? 0 });
  }

  removeLink(mixId: number): void {
    const link = this.#links.get(mixId);
    if (!link) return;
    this.#links.delete(mixId);
    this.#send({ op: 'removeLink', mix: this.#mix(mixId) });
    dataThread.release(link.scratch, link.buffers, link.io);
  }

  useBuffers(mixId: number, buffers: readonly MediaBuffer[]): void {
    const isInput = this.spec.direction === Direction.Input;
    const link = this.#findLink(mixId, isInput && buffers.length > 0);
    if (isInput && !link) return;
    const mapped = mapBuffers(buffers);
    this.#send({ op: 'buffers', mix: this.#mix(mixId), buffers: mapped.buffers });
    dataThread.release(isInput ? link?.buffers : this.#buffers);
    if (isInput && link) link.buffers = mapped;
    else this.#buffers = mapped;
  }

  /** Areas other than Buffers and AsyncBuffers are ignored. */
  setIo(mixId: number, id: number, region: Region | undefined): void {
    const size = IO_SIZES.get(id);
    if (size === undefined) return;
    const link = this.#findLink(mixId, region !== undefined);
    if (!link) return;
    const io = region && mapRegion(region, size, 4);
    this.#send({ op: 'io', mix: this.#mix(mixId), io: io?.address ?? 0, async: id === IoType.AsyncBuffers });
    dataThread.release(link.io);
    link.io = io;
  }

  close(): void {
    for (const mixId of this.#links.keys()) this.removeLink(mixId);
    this.#send({ op: 'removePort', direction: this.spec.direction, portId: this.spec.id });
    dataThread.release(this.#scratch, this.#buffers);
  }

  #setFormat(format: ObjectPod | undefined): void {
    if (format && !this.#formats.some((offered) => filterPod(offered, format))) {
      throw new SystemError('EINVAL', 'the port does not support this format');
    }
    this.params.set(
      ParamId.Format,
      format ? [{ ...format, id: ParamId.Format }] : [],
      format ? ReadWrite : Write,
    );
    this.params.set(ParamId.Buffers, format ? [this.spec.buffersFor(format)] : [], format ? Read : 0);
    if (format) return;
    for (const mixId of this.spec.direction === Direction.Input ? this.#links.keys() : [0])
      this.useBuffers(mixId, []);
  }

  /** To take something away from a link that has gone is no error. */
  #findLink(mixId: number, required: boolean): LinkEnd | undefined {
    const link = this.#links.get(mixId);
    if (!link && required) throw new SystemError('ENOENT', `the port has no link ${mixId}`);
    return link;
  }

  #allocateIfInput(size: number): Mapping | undefined {
    return this.spec.direction === Direction.Input ? Mapping.allocate(size) : undefined;
  }

  #mix(mixId: number): MixAddress {
    return { direction: this.spec.direction, portId: this.spec.id, mixId: mixId | 0 };
  }
}
