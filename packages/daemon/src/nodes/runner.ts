import { logger, Repeats } from '@pipeloom/context';
import { NodeState } from '@pipeloom/protocol';
import { NodeCommand, NodeEvent, type ObjectPod, ObjectType, pod } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { contain } from '../contain.js';
import type { Node } from './node.js';

const log = logger('pw.node');

/**
 * - stopped: it has been paused or suspended, or never started.
 * - starting: it has been told to start, and has not confirmed that.
 * - started: it takes part in cycles.
 */
type Phase = 'stopped' | 'starting' | 'started';

/** Starts, pauses and suspends one node, and keeps its public state. */
export class Runner {
  /** When it was first kept from starting because others were not ready. */
  heldSince: number | undefined;
  readonly #node: Node;
  #phase: Phase = 'stopped';
  #needed = false;
  #epoch = 0;
  /** A follower's wish for a cycle, which came before this driver was started. */
  #request: ObjectPod | undefined;
  #faults: Repeats | undefined;

  constructor(node: Node) {
    this.#node = node;
  }

  get phase(): Phase {
    return this.#phase;
  }

  get isStopped(): boolean {
    return this.#phase === 'stopped';
  }

  /** It was started for the graph's sake. One that does not pause when idle stays started without that. */
  get isNeeded(): boolean {
    return this.#needed;
  }

  run(): void {
    this.heldSince = undefined;
    this.#needed = true;
    if (this.#phase === 'started') this.#node.setState(NodeState.Running);
    if (this.#phase !== 'stopped') return;
    const epoch = ++this.#epoch;
    this.#start(epoch).catch((error: unknown) => {
      if (epoch === this.#epoch) contain(`stopping ${this.#node.label}`, () => this.fail(error));
    });
  }

  idle(): void {
    this.heldSince = undefined;
    if (!this.#needed) return;
    const { traits } = this.#node;
    this.#needed = false;
    if (traits.pausesOnIdle) this.#stop(NodeCommand.Pause);
    if (this.#node.state !== NodeState.Error) this.#node.setState(NodeState.Idle);
    if (traits.suspendsOnIdle) this.suspend();
  }

  /** Makes it let go of its device, formats and buffers. It also ends an error state. */
  suspend(): void {
    const node = this.#node;
    if (this.#phase === 'stopped' && node.state === NodeState.Suspended) return;
    this.#stop(NodeCommand.Suspend);
    for (const ports of node.ports) for (const port of ports.values()) port.clearFormat();
    node.setState(NodeState.Suspended);
    node.scheduler.request();
  }

  /** Takes it out of the graph until it is suspended. */
  fail(error: unknown): void {
    const node = this.#node;
    if (node.state === NodeState.Error || node.isDestroyed) return;
    const line = `${node.label} has failed: ${messageOf(error)}`;
    // One that is broken has said so itself.
    if (!node.impl.isBroken && (this.#faults ??= new Repeats()).isNew(line)) log.warn(line);
    node.setState(NodeState.Error, error);
    if (this.#phase !== 'stopped') this.#stop(NodeCommand.Pause);
    node.scheduler.request();
  }

  handleEvent(event: ObjectPod): void {
    if (event.id === NodeEvent.Error) this.fail(new SystemError('EFAULT', 'the node has reported an error'));
    const { driver } = this.#node.wiring;
    if (event.id !== NodeEvent.RequestProcess || !driver || driver === this.#node) return;
    driver.runner.#request = { ...event, objectType: ObjectType.NodeCommand, id: NodeCommand.RequestProcess };
    driver.runner.#passRequest();
  }

  async #start(epoch: number): Promise<void> {
    const node = this.#node;
    this.#phase = 'starting';
    node.impl.sendCommand(pod.object(ObjectType.NodeCommand, NodeCommand.Start));
    await node.impl.sync();
    if (epoch !== this.#epoch) return;
    this.#phase = 'started';
    node.wiring.markIfLegacy();
    node.setState(this.#needed ? NodeState.Running : NodeState.Idle);
    this.#passRequest();
    node.scheduler.noteStarted();
  }

  #stop(command: number): void {
    const node = this.#node;
    this.#epoch++;
    this.#phase = 'stopped';
    this.#needed = false;
    this.#request = undefined;
    node.wiring.markIfLegacy();
    node.attempt((impl) => impl.sendCommand(pod.object(ObjectType.NodeCommand, command)));
    for (const links of node.links) for (const link of links) link.setFlowing(false);
  }

  #passRequest(): void {
    const request = this.#request;
    if (!request || this.#phase !== 'started') return;
    this.#request = undefined;
    this.#node.attempt((impl) => impl.sendCommand(request));
  }
}
