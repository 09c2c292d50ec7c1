import { type Address, arena } from '@pipeloom/sys-native';
import { ACTIVATION_VERSION, ActivationRecord, Clock, Position } from '../layout/structs.js';
import { load, store } from '../layout/words.js';
import type { NodeCommand } from '../render/commands.js';
import { dataThread, type Resource } from '../thread/data-thread.js';
import { holdEventfd, type MappedRegion, mapRegion } from '../thread/shared-resources.js';
import type { Activation, Region } from '../media-node.js';

interface HeldActivation extends Resource {
  readonly nodeId: number;
  readonly record: Address;
  readonly eventfd: number;
}

/** What ties a node to the schedule: its activation, its driver's clock, and the nodes that it wakes. */
export class Attachment {
  readonly #send: (command: NodeCommand) => void;
  readonly #targets = new Map<number, HeldActivation>();
  #self: HeldActivation | undefined;
  #position: MappedRegion | undefined;
  #canDrive = false;
  #driving = false;

  constructor(send: (command: NodeCommand) => void) {
    this.#send = send;
  }

  get driving(): boolean {
    return this.#driving;
  }

  /** The rate that the driver is running at or about to, or 0 if that is not known. */
  get graphRate(): number {
    const position = this.#position?.address ?? 0;
    return position && (load(position + Clock.targetRateDenom) || load(position + Clock.rateDenom));
  }

  /** Drivers whose clocks have the same name run in step. */
  get clockName(): string {
    if (!this.#position) return '';
    const name = this.#position.address + Clock.name;
    return (
      Buffer.from(arena.u8.slice(name, name + Clock.NAME_SIZE))
        .toString()
        .split('\0')[0] ?? ''
    );
  }

  setCanDrive(canDrive: boolean): void {
    if (canDrive === this.#canDrive) return;
    this.#canDrive = canDrive;
    if (this.#position) this.#sendPosition();
  }

  setTransport(activation: Activation): void {
    const self = hold(activation);
    store(self.record + ActivationRecord.clientVersion, ACTIVATION_VERSION);
    this.#send({ op: 'transport', nodeId: self.nodeId, record: self.record, eventfd: self.eventfd });
    dataThread.release(this.#self);
    this.#self = self;
  }

  setPosition(region: Region | undefined): void {
    const old = this.#position;
    this.#position = region && mapRegion(region, Position.SIZE, 8);
    this.#sendPosition();
    dataThread.release(old);
  }

  addTarget(activation: Activation): void {
    // A driver closes its own cycle, so it need not be its own target.
    if (activation.nodeId === this.#self?.nodeId) return;
    const target = hold(activation);
    this.removeTarget(target.nodeId);
    this.#targets.set(target.nodeId, target);
    this.#send({ op: 'addTarget', nodeId: target.nodeId, record: target.record, eventfd: target.eventfd });
  }

  removeTarget(nodeId: number): void {
    const target = this.#targets.get(nodeId);
    if (!target) return;
    this.#targets.delete(nodeId);
    this.#send({ op: 'removeTarget', nodeId });
    dataThread.release(target);
  }

  /** Call it after the node's `destroy` command. */
  close(): void {
    dataThread.release(this.#self, this.#position, ...this.#targets.values());
  }

  #sendPosition(): void {
    const position = this.#position?.address ?? 0;
    this.#driving = this.#canDrive && position !== 0 && load(position + Clock.id) === this.#self?.nodeId;
    this.#send({ op: 'position', position, driving: this.#driving });
  }
}

function hold({ nodeId, region, eventfd }: Activation): HeldActivation {
  const record = mapRegion(region, ActivationRecord.SIZE, 8);
  try {
    const held = holdEventfd(eventfd);
    const close = (): void => [record, held].forEach((resource) => resource.close());
    return { nodeId, record: record.address, eventfd: held.value, close };
  } catch (error) {
    record.close();
    throw error;
  }
}
