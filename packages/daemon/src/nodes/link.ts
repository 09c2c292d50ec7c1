import { logger } from '@pipeloom/context';
import { Direction, type MixAddress } from '@pipeloom/graph';
import { type Args, Link as Spec, LinkChange, LinkState, Permission } from '@pipeloom/protocol';
import { type Dict, dictOf, encodedFormatFromPod, IoType, type ObjectPod } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { contain } from '../contain.js';
import { Global } from '../core/global.js';
import { NO_PROPS } from '../core/props.js';
import type { Resource } from '../core/resource.js';
import { type BufferLimits, chooseBuffers } from '../negotiation/choose-buffers.js';
import { chooseFormat } from '../negotiation/choose-format.js';
import type { Node, Scheduling } from './node.js';
import type { Port } from './port.js';
import { PortBuffers } from './port-buffers.js';

const log = logger('pw.link');

// prettier-ignore
const KIND = {
  spec: Spec,
  permissions: Permission.Read | Permission.Execute,
  keys: [
    'object.path', 'module.id', 'factory.id', 'client.id', 'link.output.port', 'link.input.port',
    'link.output.node', 'link.input.node',
  ],
};

export interface LinkSetup {
  readonly props: Dict;
  readonly passive: boolean;
  readonly feedback: boolean;
  readonly limits: BufferLimits;
}

/**
 * Joins an output port to an input port. Its states:
 * - Init: waits until both nodes are usable.
 * - Negotiating, then Allocating: waits for the nodes to accept a format, then buffers.
 * - Paused: ready, and waits until both nodes are to run.
 * - Active: both have the io area, so media flows.
 */
export class Link extends Global {
  readonly output: Port;
  readonly input: Port;
  /** It does not make its nodes run. */
  readonly passive: boolean;
  /** It closes a loop, so what it carries arrives a cycle late. */
  readonly feedback: boolean;
  /** It has been ready before. Its nodes then keep one driver while it is negotiated again. */
  established = false;
  /** The rate of the compressed audio that it carries, or 0. It holds while the link is negotiated again. */
  encodedRate = 0;
  readonly #scheduler: Scheduling;
  readonly #limits: BufferLimits;
  readonly #async: boolean;
  readonly #outputMix: MixAddress;
  readonly #inputMix: MixAddress;
  #state: number = LinkState.Init;
  #error: string | null = null;
  #format: ObjectPod | null = null;
  #inputHasBuffers = false;
  /** The input's node may not have the io area yet. */
  #opening = false;
  /** Goes up to disown the steps that are under way. */
  #epoch = 0;

  /** Then call `open`. */
  constructor(output: Port, input: Port, { props, passive, feedback, limits }: LinkSetup) {
    super(output.registry, KIND, props);
    this.output = output;
    this.input = input;
    this.passive = passive;
    this.feedback = feedback;
    this.#limits = limits;
    this.#scheduler = output.node.scheduler;
    const ports = [output, input];
    this.#async = ports.some((port) => port.node.traits.async) && ports.every((port) => port.supportsAsync);
    this.#outputMix = { direction: Direction.Output, portId: output.portId, mixId: output.mixIds.take() };
    this.#inputMix = { direction: Direction.Input, portId: input.portId, mixId: input.mixIds.take() };
    this.props = dictOf(this.props, {
      'link.output.node': output.node.id,
      'link.output.port': output.id,
      'link.input.node': input.node.id,
      'link.input.port': input.id,
      'link.passive': this.passive || undefined,
      'link.feedback': this.feedback || null,
      'link.async': this.#async || null,
    });
  }

  get isReady(): boolean {
    return this.#state >= LinkState.Paused;
  }

  /** It is on its way to carrying media, and neither node is holding that up unduly. */
  get isSettling(): boolean {
    const moving =
      this.#opening || this.#state === LinkState.Negotiating || this.#state === LinkState.Allocating;
    return moving && this.output.node.isResponsive && this.input.node.isResponsive;
  }

  /** The node that runs first in a cycle. */
  get earlier(): Node {
    return (this.feedback ? this.input : this.output).node;
  }

  get later(): Node {
    return (this.feedback ? this.output : this.input).node;
  }

  peerOf(port: Port): Port {
    return port === this.output ? this.input : this.output;
  }

  open(): void {
    for (const port of [this.output, this.input]) {
      port.links.add(this);
      port.node.links[port.direction].add(this);
      this.#scheduler.propagation.noteLinks(port);
    }
    if (this.feedback) this.input.node.feedbackInputs.add(this);
    try {
      this.output.node.impl.portSetMix(this.#outputMix, this.input.id);
      this.input.node.impl.portSetMix(this.#inputMix, this.output.id);
    } catch (error) {
      this.destroy();
      throw error;
    }
    this.publish();
  }

  /** Starts to negotiate, if that is due. */
  prepare(): void {
    if (this.#state !== LinkState.Init || this.isDestroyed) return;
    if (this.output.node.isUsable && this.input.node.isUsable)
      this.#step((isCurrent) => this.#negotiate(isCurrent));
  }

  setFlowing(flowing: boolean): void {
    if (flowing && this.#state === LinkState.Paused) this.#step((isCurrent) => this.#openIo(isCurrent));
    if (flowing || this.#state !== LinkState.Active) return;
    this.#closeIo();
    this.#enter(LinkState.Paused, LinkChange.State);
  }

  /** Goes back to Init, because a port has lost its format. */
  reset(): void {
    if (this.#state === LinkState.Active) this.#closeIo();
    this.#epoch++;
    this.#state = LinkState.Init;
    if (this.#inputHasBuffers) this.input.node.attempt((impl) => impl.portUseBuffers(this.#inputMix, 0, []));
    this.#inputHasBuffers = false;
    this.#scheduler.request();
  }

  protected attach(resource: Resource): void {
    resource.send(Spec.events.info, this.#info(LinkChange.All));
  }

  protected override teardown(): void {
    const { output, input } = this;
    this.reset();
    for (const [port, mix] of [
      [output, this.#outputMix],
      [input, this.#inputMix],
    ] as const) {
      port.links.delete(this);
      port.node.links[port.direction].delete(this);
      port.node.attempt((impl) => impl.portSetMix(mix, undefined));
      if (port.links.size === 0) port.clearFormat();
      this.#scheduler.propagation.noteLinks(port);
    }
    input.node.feedbackInputs.delete(this);
    input.node.encodedInputs.delete(this);
    input.mixIds.give(this.#inputMix.mixId);
    // The output's mix id stands for an io area, which the next link may only have once this reader is off it.
    const free = (): void => output.mixIds.give(this.#outputMix.mixId);
    if (output.buffers) input.node.impl.sync().then(free, free);
    else free();
  }

  #step(run: (isCurrent: () => boolean) => Promise<void>): void {
    const epoch = ++this.#epoch;
    const isCurrent = (): boolean => epoch === this.#epoch;
    run(isCurrent).catch((error: unknown) => {
      if (isCurrent()) contain(`giving up link ${this.id}`, () => this.#fail(error));
    });
  }

  async #negotiate(isCurrent: () => boolean): Promise<void> {
    const { output, input } = this;
    this.#state = LinkState.Negotiating;
    const { format, changing } = chooseFormat(output, input);
    for (const port of changing) port.clearFormat(this);
    this.#format = format;
    await Promise.all([output.ensureFormat(format), input.ensureFormat(format)]);
    if (!isCurrent()) return;

    this.#state = LinkState.Allocating;
    output.buffers ??= new PortBuffers(
      output,
      output.node.impl,
      output.node.owner?.usage,
      chooseBuffers(output, input, this.#limits),
    );
    const buffers = await output.buffers.ready(this.#outputMix);
    if (!isCurrent()) return;
    this.#inputHasBuffers = true;
    input.node.impl.portUseBuffers(this.#inputMix, 0, buffers);
    await input.node.impl.sync();
    if (!isCurrent()) return;

    this.established = true;
    this.encodedRate = encodedFormatFromPod(format)?.rate ?? 0;
    input.node.encodedInputs[this.encodedRate > 0 ? 'add' : 'delete'](this);
    this.#enter(LinkState.Paused, LinkChange.State | LinkChange.Format);
    this.#scheduler.request();
  }

  async #openIo(isCurrent: () => boolean): Promise<void> {
    const area = this.output.buffers?.openIo(this.#outputMix.mixId, this.#async);
    const type = this.#async ? IoType.AsyncBuffers : IoType.Buffers;
    this.#opening = true;
    this.#enter(LinkState.Active, LinkChange.State);
    this.input.node.impl.portSetIo(this.#inputMix, type, area);
    this.output.node.impl.portSetIo(this.#outputMix, type, area);
    await this.input.node.impl.sync();
    if (!isCurrent()) return;
    this.#opening = false;
    this.#scheduler.request();
  }

  #closeIo(): void {
    this.#epoch++;
    this.#opening = false;
    this.output.node.attempt((impl) => impl.portSetIo(this.#outputMix, IoType.Buffers, undefined));
    this.input.node.attempt((impl) => impl.portSetIo(this.#inputMix, IoType.Buffers, undefined));
  }

  #fail(error: unknown): void {
    this.#error = messageOf(error);
    log.warn(`cannot link ${this.output.label} to ${this.input.label}: ${this.#error}`);
    if (this.#state === LinkState.Active) this.#closeIo();
    this.#enter(LinkState.Error, LinkChange.State);
    for (const resource of this.resources) resource.sendError(error);
    this.destroy();
  }

  #enter(state: number, changeMask: number): void {
    this.#state = state;
    this.broadcast(Spec.events.info, this.#info(changeMask));
  }

  #info(changeMask: number): Args<typeof Spec.events.info> {
    return {
      id: this.id,
      outputNodeId: this.output.node.id,
      outputPortId: this.output.id,
      inputNodeId: this.input.node.id,
      inputPortId: this.input.id,
      changeMask,
      state: this.#state,
      error: this.#error,
      format: this.#format,
      props: changeMask & LinkChange.Props ? this.props : NO_PROPS,
    };
  }
}
