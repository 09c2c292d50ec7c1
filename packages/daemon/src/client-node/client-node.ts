import {
  type Activation,
  Direction,
  type MediaBuffer,
  type MediaNode,
  type MediaNodeEvents,
  type MemoryBlock,
  type MixAddress,
  type NodeInfo,
  type PortInfo,
  type Region,
} from '@pipeloom/graph';
import {
  type Args,
  ClientNode as Spec,
  ClientNodeChange,
  ClientNodeUpdate,
  ClientPortChange,
  INVALID_ID,
} from '@pipeloom/protocol';
import { Hooks, NodeCommand, type ObjectPod, ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { checkSize } from '../core/params.js';
import { NO_PROPS } from '../core/props.js';
import type { Resource } from '../core/resource.js';
import { enforce, Limits } from '../limits.js';
import { describeBuffer, type OfferedBuffers } from './buffer-messages.js';
import { Description } from './description.js';
import { MemoryUses } from './memory-uses.js';
import { Verdicts } from './verdicts.js';

type HostEvents = { [Name in keyof MediaNodeEvents]: Parameters<MediaNodeEvents[Name]> };

/** What a client asks for beyond the node interface. */
interface Requests {
  active: [active: boolean];
  /** It wants a Node resource for itself. */
  bind: [newId: number, version: number];
  /** It has allocated the buffers of an output port. The descriptors are borrowed. */
  buffers: [portId: number, buffers: OfferedBuffers];
}

interface RemotePort {
  readonly direction: Direction;
  readonly id: number;
  readonly description: Description;
  readonly uses: MemoryUses;
}

/** A node that runs in a client. Each call becomes a message, and its updates become events. */
export class ClientNode implements MediaNode {
  readonly resource: Resource;
  readonly requests: Hooks<Requests> = new Hooks();
  readonly #host = new Hooks<HostEvents>();
  readonly #description = new Description();
  readonly #ports: readonly [Map<number, RemotePort>, Map<number, RemotePort>] = [new Map(), new Map()];
  readonly #uses: MemoryUses;
  readonly #verdicts: Verdicts;
  #maxPorts = { maxInputPorts: 0, maxOutputPorts: 0 };

  constructor(resource: Resource) {
    this.resource = resource;
    this.#uses = new MemoryUses(resource.client.memory);
    this.#verdicts = new Verdicts(resource);
    resource.serve(Spec.methods, {
      getNode: ({ newId, version }) => this.requests.emit('bind', newId, version),
      update: (args) => this.#update(args),
      portUpdate: (args) => this.#updatePort(args),
      setActive: ({ active }) => this.requests.emit('active', active),
      event: ({ event }) => {
        checkSize(event);
        this.#host.emit('event', event);
      },
      portBuffers: ({ direction, portId, buffers }) => {
        if (direction === Direction.Output) this.requests.emit('buffers', portId, buffers);
      },
    });
  }

  /** Activation version 0: the client leaves it to the daemon to mark its node as started or stopped. */
  get isLegacy(): boolean {
    return this.resource.version < 6;
  }

  /** Before version 5, a driver only signals the daemon and expects it to run the cycle. */
  get canDrive(): boolean {
    return this.resource.version >= 5;
  }

  get info(): NodeInfo {
    const { flags, props, params } = this.#description;
    return { ...this.#maxPorts, flags, props, params };
  }

  ports(): PortInfo[] {
    return this.#ports.flatMap((ports) => Array.from(ports.values(), infoOf));
  }

  on<Name extends keyof MediaNodeEvents>(name: Name, listener: MediaNodeEvents[Name]): () => void {
    return this.#host.on(name, listener as (...args: HostEvents[Name]) => void);
  }

  /** Rejects if the client has refused Props, a format, buffers or a start that was sent since the last call. */
  sync(): Promise<void> {
    return this.#verdicts.collect();
  }

  setParam(id: number, flags: number, param: ObjectPod | undefined): void {
    if (id === ParamId.Props) this.#verdicts.watchNext();
    this.resource.send(Spec.events.setParam, { id, flags, param: param ?? null });
  }

  sendCommand(command: ObjectPod): void {
    if (command.id === NodeCommand.Start) this.#verdicts.watchNext();
    this.resource.send(Spec.events.command, { command });
  }

  setTransport({ region, eventfd }: Activation): void {
    const writeFd = this.resource.client.wakeups.completion;
    this.#uses.replace('transport', (idOf) =>
      this.resource.send(Spec.events.transport, { readFd: eventfd, writeFd, ...locate(region, idOf) }),
    );
  }

  setIo(id: number, region: Region | undefined): void {
    this.#uses.replace(`io ${id}`, (idOf) =>
      this.resource.send(Spec.events.setIo, { id, ...locate(region, idOf) }),
    );
  }

  addTarget({ nodeId, region, eventfd }: Activation): void {
    this.#setActivation(nodeId, eventfd, region);
  }

  removeTarget(nodeId: number): void {
    this.#setActivation(nodeId, -1, undefined);
  }

  portSetParam(
    direction: Direction,
    portId: number,
    id: number,
    flags: number,
    param: ObjectPod | undefined,
  ): void {
    const port = this.#ports[direction].get(portId);
    if (!port) return;
    if (id === ParamId.Format && param) this.#verdicts.watchNext();
    this.resource.send(Spec.events.portSetParam, { direction, portId, id, flags, param: param ?? null });
    if (id === ParamId.Format) port.uses.releaseAll('buffers');
  }

  portSetMix(mix: MixAddress, peerId: number | undefined): void {
    if (!this.#portOf(mix) || this.resource.version < 4) return;
    this.resource.send(Spec.events.portSetMixInfo, { ...mix, peerId: peerId ?? INVALID_ID, props: NO_PROPS });
  }

  portUseBuffers(mix: MixAddress, flags: number, buffers: readonly MediaBuffer[]): void {
    const mixId = mix.direction === Direction.Output ? INVALID_ID : mix.mixId;
    this.#portOf(mix)?.uses.replace(`buffers ${mixId}`, (idOf) => {
      const described = buffers.map((buffer) => describeBuffer(buffer, idOf));
      if (buffers.length > 0) this.#verdicts.watchNext();
      this.resource.send(Spec.events.portUseBuffers, { ...mix, mixId, flags, buffers: described });
    });
  }

  portSetIo(mix: MixAddress, id: number, region: Region | undefined): void {
    this.#portOf(mix)?.uses.replace(`io ${mix.mixId}`, (idOf) =>
      this.resource.send(Spec.events.portSetIo, { ...mix, id, ...locate(region, idOf) }),
    );
  }

  close(): Promise<void> {
    this.#host.clear();
    this.requests.clear();
    this.resource.close();
    for (const ports of this.#ports) {
      for (const port of ports.values()) port.uses.releaseAll();
      ports.clear();
    }
    this.#uses.releaseAll();
    return Promise.resolve();
  }

  #portOf({ direction, portId }: MixAddress): RemotePort | undefined {
    return this.#ports[direction].get(portId);
  }

  #setActivation(nodeId: number, signalFd: number, region: Region | undefined): void {
    this.#uses.replace(`target ${nodeId}`, (idOf) =>
      this.resource.send(Spec.events.setActivation, { nodeId, signalFd, ...locate(region, idOf) }),
    );
  }

  #update({ changeMask, params, info: given }: Args<typeof Spec.methods.update>): void {
    const info = changeMask & ClientNodeUpdate.Info ? given : null;
    const has = (bit: number): typeof info => ((info?.changeMask ?? 0) & bit ? info : null);
    const change = this.#description.apply({
      flags: has(ClientNodeChange.Flags)?.flags,
      props: has(ClientNodeChange.Props)?.props,
      paramInfos: has(ClientNodeChange.Params)?.params,
      values: changeMask & ClientNodeUpdate.Params ? params : undefined,
    });
    if (!info) return;
    this.#maxPorts = { maxInputPorts: info.maxInputPorts, maxOutputPorts: info.maxOutputPorts };
    this.#host.emit('info', change);
  }

  #updatePort({
    direction,
    portId: id,
    changeMask,
    params,
    info: given,
  }: Args<typeof Spec.methods.portUpdate>): void {
    if (direction !== Direction.Input && direction !== Direction.Output) {
      throw new SystemError('EINVAL', `${direction} is no direction`);
    }
    const ports = this.#ports[direction];
    let port = ports.get(id);
    if (changeMask === 0) {
      ports.delete(id);
      port?.uses.releaseAll();
      if (port) this.#host.emit('portRemoved', direction, id);
      return;
    }
    if (!port)
      enforce(this.#ports[0].size + this.#ports[1].size + 1, Limits.portsPerNode, 'ports on one node');
    port ??= {
      direction,
      id,
      description: new Description(),
      uses: new MemoryUses(this.resource.client.memory),
    };
    const info = changeMask & ClientNodeUpdate.Info ? given : null;
    const has = (bit: number): typeof info => ((info?.changeMask ?? 0) & bit ? info : null);
    const change = port.description.apply({
      flags: has(ClientPortChange.Flags)?.flags,
      props: has(ClientPortChange.Props)?.props,
      paramInfos: has(ClientPortChange.Params)?.params,
      values: changeMask & ClientNodeUpdate.Params ? params : undefined,
    });
    ports.set(id, port);
    if (info) this.#host.emit('port', infoOf(port), change);
  }
}

function infoOf({ direction, id, description: { flags, props, params } }: RemotePort): PortInfo {
  return { direction, id, flags, props, params };
}

function locate(
  region: Region | undefined,
  idOf: (block: MemoryBlock) => number,
): { memId: number; offset: number; size: number } {
  return {
    memId: region ? idOf(region.block) : INVALID_ID,
    offset: region?.offset ?? 0,
    size: region?.size ?? 0,
  };
}
