import { logger, printable } from '@pipeloom/context';
import {
  combineLatencies,
  declareKey,
  type Dict,
  dictEquals,
  type DictInit,
  dictOf,
  Hooks,
  IoType,
  kind,
  type Latency,
  NodeCommand as Command,
  NodeEvent,
  NodeFlag,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
} from '@pipeloom/spa';
import { Guard, Mapping, messageOf, SystemError } from '@pipeloom/sys-native';
import type { PluginUse } from '../plugin.js';
import { NODE_SCRATCH_SIZE, type NodeCommand, type NodeReport } from '../render/commands.js';
import { dataThread } from '../thread/data-thread.js';
import { Attachment } from './attachment.js';
import { LocalPort, type PortSpec } from './local-port.js';
import type {
  Activation,
  Dependencies,
  Direction,
  MediaBuffer,
  MediaNode,
  MediaNodeEvents,
  MixAddress,
  NodeInfo,
  PortInfo,
  Region,
} from '../media-node.js';
import { ParamSet } from './param-set.js';

export type NodeRunState = 'running' | 'paused' | 'suspended';

/** For whoever made the node. `MediaNode.on` is for its host. */
export interface LocalNodeEvents<FromRender> {
  /** Sent before the data thread learns of it. A listener that throws makes the command fail. */
  state: [state: NodeRunState];
  /** The processor has posted something. */
  message: [message: FromRender];
  /** The latency beyond the ports on one side has changed. */
  latency: [latency: Latency];
  /** A port has got a format or lost it. */
  portFormat: [port: PortInfo, format: ObjectPod | undefined];
  /** A follower asks this lazy driver for a cycle. */
  requestProcess: [];
}

export interface NodeSpec<ToRender, FromRender> {
  readonly props: Dict;
  readonly processor: PluginUse<ToRender, FromRender>;
  readonly maxInputPorts: number;
  readonly maxOutputPorts: number;
}

const log = logger('pw.node');
const IS_DRIVER = declareKey('object', 'node.driver', kind.boolean);
const QUANTUM_LIMIT = declareKey('object', 'clock.quantum-limit', kind.clamped(kind.integer(1, 65536)));
const DEFAULT_QUANTUM_LIMIT = 8192;
const STATES = new Map<number, NodeRunState>([
  [Command.Start, 'running'],
  [Command.Pause, 'paused'],
  [Command.Suspend, 'suspended'],
]);

type HostEvents = { [Name in keyof MediaNodeEvents]: Parameters<MediaNodeEvents[Name]> };

/** The control half of a node whose processor runs on this process's data thread. */
export class LocalNode<ToRender = never, FromRender = never> implements MediaNode {
  readonly hooks: Hooks<LocalNodeEvents<FromRender>> = new Hooks();
  /** After a change, call `publish`. */
  readonly params: ParamSet = new ParamSet();
  /** The most frames in a cycle. */
  readonly maxFrames: number;
  protected flags: number = NodeFlag.RT;
  readonly #spec: NodeSpec<ToRender, FromRender>;
  readonly #host = new Hooks<HostEvents>();
  /** For all that the data thread sets off. */
  readonly #guard = new Guard((error) => this.#end(error));
  readonly #handle = dataThread.register((report) => this.#receive(report));
  readonly #scratch = Mapping.allocate(NODE_SCRATCH_SIZE);
  readonly #attachment = new Attachment((command) => this.#send(command));
  readonly #ports: readonly [Map<number, LocalPort>, Map<number, LocalPort>] = [new Map(), new Map()];
  readonly #newPorts = new Set<LocalPort>();
  #props: Dict;
  #infoChanged = false;
  #state: NodeRunState = 'suspended';
  #closed = false;
  /** The throw, on either thread, that has ended it. */
  #failure: SystemError | undefined;

  constructor(spec: NodeSpec<ToRender, FromRender>) {
    this.#spec = spec;
    this.#props = spec.props;
    this.maxFrames = Math.max(32, QUANTUM_LIMIT.read(spec.props) ?? DEFAULT_QUANTUM_LIMIT);
    this.#send({
      op: 'create',
      processor: spec.processor,
      maxFrames: this.maxFrames,
      scratch: this.#scratch.address,
    });
    this.#attachment.setCanDrive(IS_DRIVER.read(spec.props) ?? false);
  }

  get info(): NodeInfo {
    const { maxInputPorts, maxOutputPorts } = this.#spec;
    return {
      maxInputPorts,
      maxOutputPorts,
      flags: this.flags,
      props: this.#props,
      params: this.params.params,
    };
  }

  get state(): NodeRunState {
    return this.#state;
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  get isBroken(): boolean {
    return this.#failure !== undefined;
  }

  get driving(): boolean {
    return this.#attachment.driving;
  }

  /** The sample rate of the node's driver, or 0 while it has none. */
  get graphRate(): number {
    return this.#attachment.graphRate;
  }

  get driverClockName(): string {
    return this.#attachment.clockName;
  }

  ports(): PortInfo[] {
    return this.localPorts().map((port) => port.info);
  }

  on<Name extends keyof MediaNodeEvents>(name: Name, listener: MediaNodeEvents[Name]): () => void {
    return this.#host.on(name, listener as (...args: HostEvents[Name]) => void);
  }

  // For the node's owner.

  /** Sends plain data to the processor's `receive`. */
  post(message: ToRender): void {
    this.#send({ op: 'message', message });
  }

  updateProperties(props: DictInit): void {
    const merged = dictOf(this.#props, props);
    if (dictEquals(merged, this.#props)) return;
    this.#props = merged;
    this.#attachment.setCanDrive(IS_DRIVER.read(merged) ?? false);
    this.#infoChanged = true;
    this.publish();
  }

  /** Sends the host a node event, such as RequestProcess. */
  sendEvent(event: ObjectPod): void {
    this.#host.emit('event', event);
  }

  /** Tells the host that the node cannot go on. The host may suspend it and try again. */
  fail(error: Error): void {
    this.#host.emit('error', error);
  }

  /** Tells the host that the node's hardware has run dry or over. `result` is the negative errno. */
  reportXrun(result: number): void {
    this.#host.emit('xrun', result);
  }

  /** The host learns of it at the next `publish`. */
  addPort(spec: PortSpec): LocalPort {
    this.removePort(spec.direction, spec.id);
    const port = new LocalPort(spec, this.maxFrames, (command) => this.#send(command));
    this.#ports[spec.direction].set(spec.id, port);
    this.#newPorts.add(port);
    return port;
  }

  removePort(direction: Direction, id: number): void {
    const port = this.#ports[direction].get(id);
    if (!port) return;
    this.#ports[direction].delete(id);
    port.close();
    if (!this.#newPorts.delete(port)) this.#host.emit('portRemoved', direction, id);
  }

  localPorts(direction?: Direction): LocalPort[] {
    return (direction === undefined ? this.#ports : [this.#ports[direction]]).flatMap((ports) => [
      ...ports.values(),
    ]);
  }

  /** The latency beyond the ports on one side: towards the sinks for outputs, from the sources for inputs. */
  latencyBeyond(side: Direction): Latency {
    const latencies = this.localPorts(side).flatMap((port) => port.latencies);
    return combineLatencies(1 - side, latencies);
  }

  /** Tells the host what has changed in the node and its ports. */
  publish(): void {
    const params = this.params.takeChanges();
    const props = this.#infoChanged;
    this.#infoChanged = false;
    if (props || params.length > 0) this.#host.emit('info', { props, params });
    for (const port of this.localPorts()) {
      const change = { props: this.#newPorts.delete(port), params: port.params.takeChanges() };
      if (change.props || change.params.length > 0) this.#host.emit('port', port.info, change);
    }
  }

  // For the host.

  sync(): Promise<void> {
    return dataThread.sync();
  }

  setParam(id: number, _flags: number, _param: ObjectPod | undefined): void {
    throw new SystemError('ENOENT', `the node has no ${nameOf(ParamId, id) ?? id} param to set`);
  }

  sendCommand({ id }: ObjectPod): void {
    const state = STATES.get(id);
    if (state === 'running' && this.#failure) throw this.#failure;
    if (state) this.changeState(state);
    else if (id === Command.RequestProcess) this.hooks.emit('requestProcess');
    else if (id !== Command.ParamBegin && id !== Command.ParamEnd && id !== Command.Flush) {
      throw new SystemError('ENOTSUP', `the node does not support the command ${nameOf(Command, id) ?? id}`);
    }
    this.publish();
  }

  setTransport(activation: Activation): void {
    this.#requireOpen();
    this.#attachment.setTransport(activation);
  }

  /** The clock is part of the activation record, so only the Position area matters. */
  setIo(id: number, region: Region | undefined): void {
    this.#requireOpen();
    if (id === IoType.Position) this.#attachment.setPosition(region);
  }

  addTarget(target: Activation): void {
    this.#requireOpen();
    this.#attachment.addTarget(target);
  }

  removeTarget(nodeId: number): void {
    if (!this.#closed) this.#attachment.removeTarget(nodeId);
  }

  setSchedule(followers: ReadonlyMap<number, Dependencies>): void {
    this.#send({ op: 'schedule', followers });
  }

  portSetParam(
    direction: Direction,
    portId: number,
    id: number,
    _flags: number,
    param: ObjectPod | undefined,
  ): void {
    const port = this.#findPort(direction, portId, param !== undefined);
    if (!port) return;
    port.setParam(id, param);
    if (id === ParamId.Format) this.hooks.emit('portFormat', port.info, port.format);
    if (id === ParamId.Latency) this.hooks.emit('latency', this.latencyBeyond(direction));
    this.publish();
  }

  portSetMix({ direction, portId, mixId }: MixAddress, peerId: number | undefined): void {
    const port = this.#findPort(direction, portId, peerId !== undefined);
    if (peerId === undefined) port?.removeLink(mixId);
    else port?.addLink(mixId);
  }

  portUseBuffers(
    { direction, portId, mixId }: MixAddress,
    _flags: number,
    buffers: readonly MediaBuffer[],
  ): void {
    this.#findPort(direction, portId, buffers.length > 0)?.useBuffers(mixId, buffers);
  }

  portSetIo({ direction, portId, mixId }: MixAddress, id: number, region: Region | undefined): void {
    this.#findPort(direction, portId, region !== undefined)?.setIo(mixId, id, region);
  }

  close(): Promise<void> {
    if (!this.#closed) {
      this.#guard.close();
      this.#host.clear();
      this.hooks.clear();
      for (const { spec } of this.localPorts()) this.removePort(spec.direction, spec.id);
      this.#send({ op: 'destroy' });
      this.#closed = true;
      this.#attachment.close();
      dataThread.release(this.#scratch);
    }
    return dataThread.sync();
  }

  /** Calls `listener` after each pass in which some node asked for the control thread. A throw ends this node. */
  protected afterEachCycle(listener: () => void): void {
    this.#guard.onClose(dataThread.on('cycle', () => this.#guard.run(listener)));
  }

  protected changeState(state: NodeRunState): void {
    if (state === this.#state) return;
    this.hooks.emit('state', state);
    this.#state = state;
    this.#send({ op: 'state', state });
  }

  /** Calls that take something away may cross the removal of their port, and are then no error. */
  #findPort(direction: Direction, id: number, required: boolean): LocalPort | undefined {
    const port = this.#ports[direction].get(id);
    if (!port && required) throw new SystemError('ENOENT', `the node has no such port: ${id}`);
    return port;
  }

  #requireOpen(): void {
    if (this.#closed) throw new SystemError('EBADF', 'the node is closed');
  }

  #send(command: NodeCommand): void {
    if (!this.#closed) dataThread.send(this.#handle, command);
  }

  #receive(report: NodeReport): void {
    if (report.kind === 'failed') return this.#end(new Error(report.reason));
    this.#guard.run(() => {
      if (report.kind === 'message') this.hooks.emit('message', report.message as FromRender);
      else this.#host.emit('late', report.nodeId);
    });
  }

  /** The processor is gone for good, so the node refuses to start again, and never drives. */
  #end(cause: Error): void {
    if (this.#failure) return;
    const label = `node "${printable(this.#props.get('node.name') ?? 'node')}"`;
    this.#failure = new SystemError('EIO', cause.message, { cause });
    this.#guard.close();
    this.#send({ op: 'abort' });
    log.error(`${label} has ended: ${printable(cause.message)}`);
    try {
      if (IS_DRIVER.read(this.#props)) this.updateProperties({ 'node.driver': false });
      this.fail(this.#failure);
      // This is how a daemon in another process learns of it.
      this.sendEvent(pod.object(ObjectType.NodeEvent, NodeEvent.Error));
    } catch (error) {
      log.error(`the owner of ${label} cannot take its failure: ${messageOf(error)}`);
    }
  }
}
