// Wakes nodes. The nodes behind one eventfd share one write, and those on this thread need none.
import { type Address, Epoll, Poll, signalEventfd } from '@pipeloom/sys-native';
import { ActivationRecord, Status } from '../layout/structs.js';
import { copy64, countDown, swapIf } from '../layout/words.js';
import type { TimeSource } from './time-source.js';

export interface Sleeper {
  /** Runs the node if it has been triggered. */
  wake(): void;
}

/** One eventfd. The control thread passes the same descriptor for all uses of it. */
export class Wakeup {
  readonly fd: number;
  /** The nodes of this thread that it wakes. */
  readonly sleepers: Sleeper[] = [];
  users = 0;
  queued = false;
  next: Wakeup | undefined = undefined;

  constructor(fd: number) {
    this.fd = fd;
  }
}

/** A node to wake, here or in another process. */
export interface Target {
  readonly nodeId: number;
  readonly record: Address;
  readonly wakeup: Wakeup;
}

export class Waker {
  readonly loop: Epoll;
  readonly time: TimeSource;
  /** The time of the last `readClock`, as 64 bits. */
  readonly now: Address;
  /** Room for `MAX_LINKS` addresses. */
  readonly mixTable: Address;
  /** The nodes of this thread whose last cycle freewheeled. */
  freewheelers = 0;
  readonly #wakeups = new Map<number, Wakeup>();
  readonly #controlFd: number;
  readonly #deferred: (() => void)[] = [];
  #wakeControl = false;
  #local: Wakeup | undefined = undefined;
  #remote: Wakeup | undefined = undefined;

  constructor(scratch: Address, controlFd: number, time: TimeSource) {
    this.time = time;
    this.loop = new Epoll(scratch);
    this.now = scratch + Epoll.SCRATCH_SIZE;
    this.mixTable = scratch + 4096;
    this.#controlFd = controlFd;
  }

  acquire(fd: number): Wakeup {
    const wakeup = this.#wakeups.get(fd) ?? new Wakeup(fd);
    this.#wakeups.set(fd, wakeup);
    wakeup.users++;
    return wakeup;
  }

  release(wakeup: Wakeup): void {
    if (--wakeup.users === 0) this.#wakeups.delete(wakeup.fd);
  }

  listen(wakeup: Wakeup, sleeper: Sleeper): void {
    // Each write is an edge, so the eventfd is never read. That saves a system call in each cycle.
    if (wakeup.sleepers.length === 0)
      this.loop.add(wakeup.fd, Poll.In | Poll.Edge, () => this.signal(wakeup));
    wakeup.sleepers.push(sleeper);
  }

  stopListening(wakeup: Wakeup, sleeper: Sleeper): void {
    const index = wakeup.sleepers.indexOf(sleeper);
    if (index < 0) return;
    wakeup.sleepers.splice(index, 1);
    if (wakeup.sleepers.length === 0) this.loop.remove(wakeup.fd);
  }

  readClock(): void {
    this.time.storeTime(this.now);
  }

  /** Meets one of the target's dependencies, and triggers it if that was the last. */
  satisfy(target: Target): void {
    if (countDown(target.record + ActivationRecord.pending)) this.trigger(target);
  }

  trigger(target: Target): void {
    if (!swapIf(target.record + ActivationRecord.status, Status.NotTriggered, Status.Triggered)) return;
    copy64(target.record + ActivationRecord.signalTime, this.now);
    this.signal(target.wakeup);
  }

  /** Takes effect in the next `flush`. */
  signal(wakeup: Wakeup): void {
    if (wakeup.queued) return;
    wakeup.queued = true;
    if (wakeup.sleepers.length > 0) {
      wakeup.next = this.#local;
      this.#local = wakeup;
    } else {
      wakeup.next = this.#remote;
      this.#remote = wakeup;
    }
  }

  wakeControl(): void {
    this.#wakeControl = true;
  }

  /** Runs `action` in the next `flush`, when no node's code is on the stack. It must not throw. */
  defer(action: () => void): void {
    this.#deferred.push(action);
  }

  /** Runs all that can run. Other processes are woken first, so that they work in parallel. */
  flush(): void {
    for (;;) {
      for (let remote = this.#remote; remote !== undefined; remote = remote.next) {
        remote.queued = false;
        signalEventfd(remote.fd);
      }
      this.#remote = undefined;

      const local = this.#local;
      if (local === undefined) {
        if (this.#deferred.length === 0) break;
        this.#deferred.shift()?.();
        continue;
      }
      this.#local = local.next;
      local.queued = false;
      for (let index = 0; index < local.sleepers.length; index++) local.sleepers[index]?.wake();
    }
    if (this.#wakeControl) signalEventfd(this.#controlFd);
    this.#wakeControl = false;
  }
}
