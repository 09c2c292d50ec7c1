import { arena } from '@pipeloom/sys-native';
import { ActivationFlag, ActivationRecord, Status } from '../layout/structs.js';
import { copy64, load, loadAtomic, store, storeAtomic, swapIf } from '../layout/words.js';
import type { Target } from './waker.js';

/** What a driver knows of one node that it wakes. It lives in private memory, out of the node's reach. */
export class Follower {
  readonly target: Target;
  /** The followers it waits for. Undefined if the host has not said, and its `required` count applies. */
  after: readonly Follower[] | undefined = undefined;
  selfTriggered = false;
  /** It takes part in this cycle. */
  armed = false;
  /** It takes part, and other nodes wait for it. */
  awaited = false;
  /** It was woken in an earlier cycle and has not finished. It is left out until it does. */
  stalled = false;
  /** Nothing woke it in its last cycle. It is armed, but not waited for until it has run again. */
  #dormant = false;

  constructor(target: Target) {
    this.target = target;
  }

  get status(): number {
    return loadAtomic(this.target.record + ActivationRecord.status);
  }

  /** It still has work to do in this cycle. */
  get busy(): boolean {
    const status = this.status;
    return this.armed && !this.#dormant && status >= Status.NotTriggered && status <= Status.Awake;
  }

  /** A node that it waits for is busy. */
  get blocked(): boolean {
    for (let index = 0; this.after !== undefined && index < this.after.length; index++) {
      const peer = this.after[index];
      if (peer?.awaited === true && peer.busy) return true;
    }
    return false;
  }

  /** Takes stock at the end of a cycle. Returns true if the node has just become late. */
  review(othersLate: boolean): boolean {
    const status = this.status;
    const wasStalled = this.stalled;
    this.stalled = (this.armed || wasStalled) && (status === Status.Triggered || status === Status.Awake);
    this.#dormant = this.armed && status === Status.NotTriggered && (this.#dormant || !othersLate);
    if (!this.stalled) return false;
    const count = this.target.record + ActivationRecord.xrunCount;
    store(count, load(count) + 1);
    return !wasStalled;
  }

  /** Notes when it became late, in the microseconds that the record uses. */
  stampLate(now: number): void {
    arena.i64[(this.target.record + ActivationRecord.xrunTime) >> 3] = (arena.i64[now >> 3] ?? 0n) / 1000n;
  }

  /** Brings it into the new cycle, if it is running and has learnt who its driver is. */
  arm(driverId: number): void {
    const record = this.target.record;
    store(record + ActivationRecord.driverId, driverId);
    const status = this.status;
    this.armed =
      !this.stalled &&
      status !== Status.Inactive &&
      load(record + ActivationRecord.activeDriverId) === driverId &&
      swapIf(record + ActivationRecord.status, status, Status.NotTriggered);
    const async = (load(record + ActivationRecord.flags) & ActivationFlag.Async) !== 0;
    this.awaited = this.armed && !async && !this.#dormant;
    if (!this.armed) return;
    copy64(record + ActivationRecord.prevSignalTime, record + ActivationRecord.signalTime);
    copy64(record + ActivationRecord.prevAwakeTime, record + ActivationRecord.awakeTime);
    copy64(record + ActivationRecord.prevFinishTime, record + ActivationRecord.finishTime);
  }

  /** Sets how many signals it waits for. All followers must have been armed. */
  countDependencies(): void {
    const record = this.target.record;
    let count = this.selfTriggered ? 2 : 1;
    if (this.after === undefined) count = load(record + ActivationRecord.required);
    else for (let index = 0; index < this.after.length; index++) if (this.after[index]?.awaited) count++;
    storeAtomic(record + ActivationRecord.pending, count);
  }
}
