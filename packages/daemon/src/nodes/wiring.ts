import { type Dependencies, Direction } from '@pipeloom/graph';
import { IoType } from '@pipeloom/spa';
import type { Node } from './node.js';

/** Whose clock a node reads, and whom it wakes. */
export class Wiring {
  /** Itself when it drives, and undefined when it is in no cycle. */
  driver: Node | undefined;
  /** It has come to its driver in the present pass. */
  isNewcomer = false;
  readonly #node: Node;
  readonly #targets = new Set<Node>();
  /** The nodes that have it as a target. */
  readonly #sources = new Set<Node>();
  /** Former sources that may not have heard yet, so their signal must still be counted. */
  readonly #fading = new Set<Node>();
  #schedule: ReadonlyMap<number, Dependencies> = new Map();

  constructor(node: Node) {
    this.#node = node;
  }

  follow(driver: Node | undefined): void {
    const node = this.#node;
    const former = this.driver;
    this.isNewcomer = driver !== former;
    if (driver === former) return;
    this.driver = driver;
    former?.activation.disown(node.id);
    if ((former ?? node) !== (driver ?? node)) {
      node.attempt((impl) => impl.setIo(IoType.Position, (driver ?? node).activation.position));
      node.setDriverId(driver === node ? undefined : driver?.id);
    }
    this.markIfLegacy();
  }

  /** For a driver: itself, or one of its followers. */
  memberWithId(id: number): Node | undefined {
    return [this.#node, ...this.#targets].find((node) => node.id === id);
  }

  markIfLegacy(): void {
    const { remote, runner, activation } = this.#node;
    if (remote?.isLegacy) activation.markFollowing(runner.phase === 'started' ? this.driver?.id : undefined);
  }

  /** A follower wakes its driver and the nodes that it feeds. A driver wakes all `members`. */
  retarget(members: readonly Node[]): void {
    const node = this.#node;
    const { driver } = this;
    const wanted = new Set(driver === node ? members : driver && [driver]);
    if (driver === node) {
      // libpipewire's drivers close their cycle by being their own target.
      if (!node.remote) wanted.delete(node);
    } else if (driver) {
      for (const link of [...node.links[Direction.Output], ...node.feedbackInputs]) {
        const { earlier, later, established } = link;
        if (established && earlier === node && later !== node && later.wiring.driver === driver)
          wanted.add(later);
      }
    }
    for (const target of this.#targets) if (!wanted.has(target)) this.#removeTarget(target);
    for (const target of wanted) if (!this.#targets.has(target)) this.#addTarget(target);
  }

  /** For a driver, once all `members` have their targets: says what each must wait for. */
  publishSchedule(members: readonly Node[]): void {
    const driver = this.#node;
    const schedule = new Map<number, Dependencies>();
    for (const node of members) {
      const { selfTriggered } = node.traits;
      const after = node === driver && !driver.remote ? [] : node.wiring.#awaited();
      const started = after.filter((source) => source.runner.phase !== 'stopped');
      node.activation.setRequired(1 + started.length + Number(selfTriggered));
      // The count says all there is to say about most of our own nodes, and there may be thousands.
      const isPlain = after.length === 0 && !selfTriggered && node.activation.sharesEventfd;
      if (node !== driver && !isPlain)
        schedule.set(node.id, { after: after.map(({ id }) => id), selfTriggered });
    }
    if (!driver.impl.setSchedule || sameSchedule(schedule, this.#schedule)) return;
    this.#schedule = schedule;
    driver.attempt((impl) => impl.setSchedule?.(schedule));
  }

  /** For a node that is going. No one may keep its id, which the next global gets. */
  detach(): void {
    const node = this.#node;
    this.driver?.activation.disown(node.id);
    this.driver = undefined;
    for (const target of this.#targets) {
      this.#removeTarget(target);
      if (target.wiring.driver === node) target.wiring.follow(undefined);
    }
    for (const source of this.#sources) source.wiring.#removeTarget(node);
  }

  #awaited(): Node[] {
    const counts = (source: Node): boolean =>
      source !== this.driver && source.wiring.driver === this.driver && !source.traits.async;
    return [...this.#sources, ...this.#fading].filter(counts);
  }

  #addTarget(target: Node): void {
    this.#targets.add(target);
    target.wiring.#sources.add(this.#node);
    target.wiring.#fading.delete(this.#node);
    this.#node.attempt((impl) => impl.addTarget(target.activation.target));
  }

  #removeTarget(target: Node): void {
    const node = this.#node;
    this.#targets.delete(target);
    target.wiring.#sources.delete(node);
    node.attempt((impl) => impl.removeTarget(target.id));
    const { driver } = this;
    if (
      node.runner.phase === 'stopped' ||
      target.isDestroyed ||
      driver === node ||
      driver !== target.wiring.driver
    )
      return;
    target.wiring.#fading.add(node);
    const heard = (): void => {
      target.wiring.#fading.delete(node);
      node.scheduler.request();
    };
    node.impl.sync().then(heard, heard);
  }
}

function sameSchedule(a: ReadonlyMap<number, Dependencies>, b: ReadonlyMap<number, Dependencies>): boolean {
  if (a.size !== b.size) return false;
  for (const [id, { after, selfTriggered }] of a) {
    const other = b.get(id);
    if (other?.selfTriggered !== selfTriggered || other.after.length !== after.length) return false;
    if (!after.every((source, index) => source === other.after[index])) return false;
  }
  return true;
}
