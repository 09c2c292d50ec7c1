import type { Fraction } from '@pipeloom/spa';
import type { Address } from '@pipeloom/sys-native';
import { ActivationRecord, Clock, Status } from '../layout/structs.js';
import { add64, clamp, copy64, load, store, store64, storeAtomic } from '../layout/words.js';
import type { Dependencies } from '../media-node.js';
import { Follower } from './follower.js';
import { LoadMeter } from './load-meter.js';
import type { Waker, Target } from './waker.js';
import { Transport } from './transport.js';

const MAX_RATE = 1 << 24;

/** The node that a driver is part of. */
export interface DrivingNode {
  readonly self: Target | undefined;
  readonly maxFrames: number;
  /** See `Processor.leads`. */
  readonly leads: boolean;
  /** Runs the processor. */
  render(): void;
  reportLate(nodeId: number): void;
  fail(error: unknown): void;
}

/**
 * Runs the cycles of a group of nodes. A clock source, a timer or a sound card, says when: it calls
 * `endCycle`, `advanceClock` and `beginCycle`, in that order.
 */
export class Driver {
  /** Set by `advanceClock`. */
  quantum = 0;
  rate = 0;
  /** Called when all nodes have run. */
  onComplete: (() => void) | undefined = undefined;
  readonly #node: DrivingNode;
  readonly #waker: Waker;
  readonly #transport: Transport;
  readonly #meter = new LoadMeter();
  /** When the open cycle began, as 64 bits. */
  readonly #startTime: Address;
  #followers: Follower[] = [];
  #schedule: ReadonlyMap<number, Dependencies> = new Map();
  /** A cycle has begun and the driver's own node has not yet closed it. */
  #open = false;

  /** @param scratch 16 private bytes */
  constructor(node: DrivingNode, waker: Waker, scratch: Address) {
    this.#node = node;
    this.#waker = waker;
    this.#startTime = scratch;
    this.#transport = new Transport(scratch + 8);
  }

  /** The `Clock` struct that all followers read. */
  get clock(): Address {
    return this.#record + ActivationRecord.position;
  }

  get #record(): Address {
    return this.#node.self?.record ?? 0;
  }

  addFollower(target: Target): void {
    this.#followers.push(new Follower(target));
    this.setSchedule(this.#schedule);
  }

  removeFollower(target: Target): void {
    this.#followers = this.#followers.filter((follower) => follower.target !== target);
    this.setSchedule(this.#schedule);
    // It may have died in the middle of this cycle.
    if (this.#open) this.isBusy();
  }

  setSchedule(schedule: ReadonlyMap<number, Dependencies>): void {
    this.#schedule = schedule;
    const byId = new Map(this.#followers.map((follower) => [follower.target.nodeId, follower]));
    for (const [nodeId, follower] of byId) {
      const dependencies = schedule.get(nodeId);
      follower.after = dependencies?.after.flatMap((id) => byId.get(id) ?? []);
      follower.selfTriggered = dependencies?.selfTriggered ?? false;
    }
  }

  /** Forgets the open cycle, when the node stops driving. */
  reset(): void {
    this.#open = false;
    for (const follower of this.#followers) follower.armed = follower.awaited = follower.stalled = false;
  }

  /** Says whether any follower still has work in this cycle. It also wakes those whose signal went missing. */
  isBusy(): boolean {
    let busy = false;
    for (let index = 0; index < this.#followers.length; index++) {
      const follower = this.#followers[index];
      if (follower?.busy !== true) continue;
      busy = true;
      if (follower.after !== undefined && !follower.selfTriggered && !follower.blocked) {
        this.#waker.trigger(follower.target);
      }
    }
    if (this.#open) this.wake();
    return busy;
  }

  /** Closes the cycle if the followers are done. Their count is only a hint: other programs write it. */
  wake(): void {
    if (!this.#open) return;
    if (this.#awaitsFollower()) {
      storeAtomic(this.#record + ActivationRecord.pending, 1);
      storeAtomic(this.#record + ActivationRecord.status, Status.NotTriggered);
      // A follower that is still busy now will signal later.
      if (this.#awaitsFollower()) return;
    }
    this.#complete();
  }

  /** Closes the cycle, whatever the followers have done, and notes those that are late. */
  endCycle(): void {
    if (this.#open) this.#complete();
    const followers = this.#followers;
    let anyLate = false;
    for (let index = 0; index < followers.length; index++) {
      const follower = followers[index];
      if (follower?.busy === true && follower.status !== Status.NotTriggered) anyLate = true;
    }
    for (let index = 0; index < followers.length; index++) {
      const follower = followers[index];
      if (follower?.review(anyLate) !== true) continue;
      follower.stampLate(this.#waker.now);
      this.#node.reportLate(follower.target.nodeId);
    }
  }

  /**
   * Moves the clock on by the last cycle, and adopts the quantum and rate that the host has asked for. A video clock
   * gives its frame rate, and counts in that.
   */
  advanceClock(frameRate?: Fraction): void {
    const clock = this.clock;
    add64(clock + Clock.position, this.quantum);
    this.quantum = frameRate?.denom ?? clamp(load(clock + Clock.targetDuration), 1, this.#node.maxFrames);
    this.rate = frameRate?.num ?? clamp(load(clock + Clock.targetRateDenom), 1, MAX_RATE);
    store64(clock + Clock.duration, this.quantum);
    store(clock + Clock.rateNum, 1);
    store(clock + Clock.rateDenom, this.rate);
  }

  beginCycle(): void {
    const self = this.#node.self;
    if (self === undefined) return;
    const { record, nodeId } = self;
    const followers = this.#followers;
    this.#waker.readClock();
    copy64(this.#startTime, this.#waker.now);
    copy64(record + ActivationRecord.prevSignalTime, record + ActivationRecord.signalTime);
    copy64(record + ActivationRecord.prevAwakeTime, record + ActivationRecord.awakeTime);
    copy64(record + ActivationRecord.prevFinishTime, record + ActivationRecord.finishTime);
    store(record + ActivationRecord.driverId, nodeId);
    if (this.#node.leads) this.#node.render();

    let awaited = 0;
    for (let index = 0; index < followers.length; index++) {
      followers[index]?.arm(nodeId);
      if (followers[index]?.awaited === true) awaited++;
    }
    for (let index = 0; index < followers.length; index++) followers[index]?.countDependencies();
    this.#transport.step(record, followers, this.quantum);
    store(this.clock + Clock.cycle, load(this.clock + Clock.cycle) + 1);
    storeAtomic(record + ActivationRecord.pending, awaited);
    storeAtomic(record + ActivationRecord.status, Status.NotTriggered);
    this.#open = true;

    for (let index = 0; index < followers.length; index++) {
      const follower = followers[index];
      if (follower?.armed === true) this.#waker.satisfy(follower.target);
      // Whoever triggered a stalled node may have died before writing its eventfd.
      else if (follower?.stalled === true) this.#waker.signal(follower.target.wakeup);
    }
    if (awaited === 0) this.#waker.trigger(self);
  }

  #awaitsFollower(): boolean {
    for (let index = 0; index < this.#followers.length; index++) {
      const follower = this.#followers[index];
      if (follower?.awaited === true && follower.busy) return true;
    }
    return false;
  }

  #complete(): void {
    const record = this.#record;
    this.#open = false;
    storeAtomic(record + ActivationRecord.status, Status.Awake);
    this.#waker.readClock();
    copy64(record + ActivationRecord.awakeTime, this.#waker.now);
    if (!this.#node.leads) this.#node.render();
    this.#waker.readClock();
    copy64(record + ActivationRecord.finishTime, this.#waker.now);
    copy64(record + ActivationRecord.signalTime, this.#startTime);
    storeAtomic(record + ActivationRecord.status, Status.Finished);
    this.#meter.update(record);
    try {
      this.onComplete?.();
    } catch (error) {
      this.#node.fail(error);
    }
  }
}
