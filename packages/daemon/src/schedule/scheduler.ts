import { Direction } from '@pipeloom/graph';
import { NodeFlag } from '@pipeloom/spa';
import { contain } from '../contain.js';
import type { Node, Scheduling } from '../nodes/node.js';
import { Propagation } from '../nodes/propagation.js';
import { findBusy } from './busy.js';
import { formGroups, type Group } from './groups.js';
import { startInOrder } from './start-order.js';

/** A pass visits every node. Resting this many times as long keeps a burst of changes from costing n². */
const REST_FACTOR = 3;
const MAX_REST_MS = 50;
/** How soon a node that waits for others is looked at again, should no event come. */
const RECHECK_MS = 100;

/** Works out who runs, with which driver and at which pace. All changes since the last pass share the next. */
export class Scheduler implements Scheduling {
  readonly propagation: Propagation = new Propagation(() => this.request());
  /** The groups that ran after the last pass. */
  running: readonly Group[] = [];
  readonly #nodes = new Set<Node>();
  #cancel: (() => void) | undefined;
  #recheck: NodeJS.Timeout | undefined;
  #waiters: (() => void)[] = [];
  #restUntil = 0;
  #closed = false;

  get nodes(): ReadonlySet<Node> {
    return this.#nodes;
  }

  add(node: Node): void {
    this.#nodes.add(node);
  }

  remove(node: Node): void {
    this.#nodes.delete(node);
  }

  request(): void {
    if (this.#cancel || this.#closed) return;
    const rest = this.#restUntil - performance.now();
    if (rest >= 1) {
      const timer = setTimeout(() => this.#run(), rest);
      this.#cancel = () => clearTimeout(timer);
    } else {
      const immediate = setImmediate(() => this.#run());
      this.#cancel = () => clearImmediate(immediate);
    }
  }

  nextPass(): Promise<void> {
    this.request();
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  noteStarted(): void {
    if (this.#recheck) this.request();
  }

  close(): void {
    this.#closed = true;
    this.#cancel?.();
    clearTimeout(this.#recheck);
  }

  #run(): void {
    const start = performance.now();
    const waiters = this.#waiters;
    this.#waiters = [];
    this.#cancel = undefined;
    clearTimeout(this.#recheck);
    this.#recheck = undefined;
    contain('scheduling', () => {
      if (this.#pass()) this.#recheck = setTimeout(() => this.request(), RECHECK_MS);
    });
    const end = performance.now();
    this.#restUntil = end + Math.min(REST_FACTOR * (end - start), MAX_REST_MS);
    for (const resolve of waiters) resolve();
  }

  /** Returns true if a node is waiting to be started. */
  #pass(): boolean {
    this.propagation.flush();
    const all = [...this.#nodes];
    for (const node of all) for (const link of node.links[Direction.Output]) link.prepare();
    const usable = all.filter((node) => node.isUsable);
    const busy = findBusy(usable);
    const groups = formGroups(usable, busy);
    this.running = groups.filter(({ driver, members }) => driver && members.some((node) => busy.has(node)));

    const wanted = new Set<Node>();
    for (const { driver, members } of this.running) {
      for (const node of members) {
        if ((node === driver || busy.has(node)) && !(node.impl.info.flags & NodeFlag.NeedConfigure))
          wanted.add(node);
      }
    }
    for (const node of all) if (!wanted.has(node)) node.attempt(() => node.runner.idle());
    rewire([...groups, { driver: undefined, members: all.filter((node) => !node.isUsable) }]);

    const waiting = new Set<Node>();
    for (const { driver, members } of this.running) {
      driver?.attempt(() => runGroup(driver, members, wanted) && waiting.add(driver));
    }
    for (const { driver, members } of groups) driver?.attempt(() => driver.wiring.publishSchedule(members));
    return waiting.size > 0;
  }
}

function rewire(groups: readonly Group[]): void {
  for (const { driver, members } of groups)
    for (const node of members) node.attempt(() => node.wiring.follow(driver));
  for (const { members } of groups)
    for (const node of members) node.attempt(() => node.wiring.retarget(members));
}

/** Returns true if a node is waiting to be started. */
function runGroup(driver: Node, members: readonly Node[], wanted: ReadonlySet<Node>): boolean {
  if (driver.pace.adjust(driver, members)) {
    // Nodes set up their resamplers and devices when they start from suspension.
    for (const node of members) node.runner.suspend();
    driver.scheduler.request();
    return false;
  }
  const isOn = (node: Node): boolean => wanted.has(node) || node.runner.phase !== 'stopped';
  for (const node of members) {
    for (const link of node.links[Direction.Output]) link.setFlowing(isOn(node) && isOn(link.input.node));
  }
  return startInOrder(driver, members, wanted);
}
