import { logger } from '@pipeloom/context';
import { Direction, type InfoChange, type PortInfo } from '@pipeloom/graph';
import { type Args, NodeChange, Permission, Port as Spec, PortChange } from '@pipeloom/protocol';
import {
  declareKey,
  dictEquals,
  get,
  IoKey,
  IoType,
  kind,
  mediaTypeOf,
  type ObjectPod,
  ParamId,
  podListEquals,
  PortFlag,
} from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { Global } from '../core/global.js';
import { ParamServer } from '../core/params.js';
import { mergeProps, NO_PROPS } from '../core/props.js';
import type { Resource } from '../core/resource.js';
import { IdPool } from '../id-pool.js';
import type { Link } from './link.js';
import type { Node } from './node.js';
import type { PortBuffers } from './port-buffers.js';
import { describePort } from './port-props.js';

const log = logger('pw.port');

const PASSIVE = declareKey('object', 'port.passive', kind.boolean);

// prettier-ignore
const KIND = {
  spec: Spec,
  permissions: Permission.Read | Permission.Execute | Permission.Metadata,
  keys: [
    'object.path', 'format.dsp', 'node.id', 'audio.channel', 'port.id', 'port.name', 'port.direction',
    'port.monitor', 'port.physical', 'port.terminal', 'port.control', 'port.alias', 'port.extra',
    'port.ignore-latency', 'port.group',
  ],
};
const FIXED_KEYS = ['object.id', 'object.serial', 'node.id', 'port.id', 'port.direction'];

/** One port of a node. All its links share its format, and those of an output port its buffers too. */
export class Port extends Global {
  readonly node: Node;
  readonly direction: Direction;
  /** Its id within the node. */
  readonly portId: number;
  readonly params: ParamServer = new ParamServer(() => this.#info.params);
  readonly links: Set<Link> = new Set();
  readonly mixIds: IdPool = new IdPool();
  buffers: PortBuffers | undefined;
  #info: PortInfo;
  #offers: readonly ObjectPod[];
  #format: ObjectPod | undefined;
  #formatAccepted: Promise<void> = Promise.resolve();

  /** Then call `open`. */
  constructor(node: Node, info: PortInfo) {
    super(node.registry, KIND, mergeProps(NO_PROPS, describePort(node.props, info)));
    this.node = node;
    this.direction = info.direction;
    this.portId = info.id;
    this.#info = info;
    this.#offers = this.params.values(ParamId.EnumFormat);
  }

  get label(): string {
    return `${this.node.name}:${this.props.get('port.name') ?? this.portId}`;
  }

  get format(): ObjectPod | undefined {
    return this.#format;
  }

  /** The formats that it can have, best first. */
  get offers(): readonly ObjectPod[] {
    return this.#offers;
  }

  /** Its node runs, so it cannot give up its format. */
  get isInUse(): boolean {
    return this.node.runner.isNeeded;
  }

  get peers(): Port[] {
    return Array.from(this.links, (link) => link.peerOf(this));
  }

  get canDrive(): boolean {
    return this.node.traits.canDrive;
  }

  get allocatesBuffers(): boolean {
    return (this.#info.flags & PortFlag.CanAllocBuffers) !== 0;
  }

  get supportsAsync(): boolean {
    return this.params.values(ParamId.IO).some((io) => get.id(io, IoKey.id) === IoType.AsyncBuffers);
  }

  get isPassive(): boolean {
    const { passiveInputs, passiveOutputs } = this.node.traits;
    return PASSIVE.read(this.props) ?? (this.direction === Direction.Input ? passiveInputs : passiveOutputs);
  }

  open(): void {
    this.node.ports[this.direction].set(this.portId, this);
    this.publish();
    this.#tellCount();
  }

  update(info: PortInfo, change: InfoChange): void {
    const before = this.props;
    if (change.props) this.props = mergeProps(before, info.props, FIXED_KEYS);
    this.#info = info;
    const mask =
      (dictEquals(before, this.props) ? 0 : PortChange.Props) |
      (change.params.length > 0 ? PortChange.Params : 0);
    if (mask !== 0 && this.resources.size > 0) this.broadcast(Spec.events.info, this.#describe(mask));
    this.params.notify(change.params);
    if (change.params.includes(ParamId.Latency) || change.params.includes(ParamId.Tag)) {
      this.node.scheduler.propagation.noteOwnValues(this);
    }
    const offers = this.params.values(ParamId.EnumFormat);
    if (podListEquals(offers, this.#offers)) return;
    this.#offers = offers;
    this.#renegotiate();
  }

  /** Offers the node a param about what is linked to this port, if it takes such. */
  offerParam(id: number, param: ObjectPod | undefined): void {
    if (!this.params.isWritable(id)) return;
    try {
      this.node.impl.portSetParam(this.direction, this.portId, id, 0, param);
    } catch (error) {
      log.info(`${this.label} does not take param ${id}: ${messageOf(error)}`);
    }
  }

  /** Sets the format unless there is one. Resolves once the node has accepted it and named its buffers. */
  ensureFormat(format: ObjectPod): Promise<void> {
    if (!this.#format) this.#formatAccepted = this.#setFormat(format);
    return this.#formatAccepted;
  }

  /** Takes away the format and the buffers. Its links start over, except for `keeper`. */
  clearFormat(keeper?: Link): void {
    if (!this.#format) return;
    this.#forgetFormat(keeper);
    this.node.attempt((impl) => impl.portSetParam(this.direction, this.portId, ParamId.Format, 0, undefined));
  }

  protected attach(resource: Resource): void {
    resource.serve(Spec.methods, this.params.handlers(resource));
    resource.send(Spec.events.info, this.#describe(PortChange.All));
  }

  protected override teardown(): void {
    for (const link of this.links) link.destroy();
    this.#forgetFormat();
    this.node.ports[this.direction].delete(this.portId);
    this.#tellCount();
  }

  async #setFormat(format: ObjectPod): Promise<void> {
    this.#format = format;
    this.node.impl.portSetParam(this.direction, this.portId, ParamId.Format, 0, format);
    await this.node.impl.sync();
  }

  #forgetFormat(keeper?: Link): void {
    this.#format = undefined;
    for (const link of this.links) if (link !== keeper) link.reset();
    this.buffers?.close();
    this.buffers = undefined;
  }

  /** Its offers have changed. A peer that carries others' sound keeps its format, so they hear nothing of it. */
  #renegotiate(): void {
    for (const link of [...this.links]) {
      const peer = link.peerOf(this);
      if (peer.links.size === 1 || mediaTypeOf(peer.format).startsWith('video/')) peer.#forgetFormat();
    }
    this.#forgetFormat();
  }

  #tellCount(): void {
    this.node.tell(this.direction === Direction.Input ? NodeChange.InputPorts : NodeChange.OutputPorts);
  }

  #describe(changeMask: number): Args<typeof Spec.events.info> {
    const props = changeMask & PortChange.Props ? this.props : NO_PROPS;
    return { id: this.id, direction: this.direction, changeMask, props, params: this.params.infos };
  }
}
