import type { FormerNames } from '@pipeloom/devices';
import { type ObjectPod, routeChoiceFromPod } from '@pipeloom/spa';
import type { DeviceMemory } from './memory.js';
import { ProfilePolicy, type ProfileSeen } from './profile-policy.js';
import { Reasons } from './reasons.js';
import { Recall } from './recall.js';
import { RoutePolicy, type RoutesSeen } from './route-policy.js';
import type { Device, Rules } from './slots.js';

/** What the next session manager needs, to tell what has happened to a device while there was none. Plain JSON. */
export interface DeviceNote {
  readonly profile: ProfileSeen | undefined;
  readonly routes: RoutesSeen | undefined;
  /** The `card.profile.device` of each node that the user wants although nothing seems to be plugged in. */
  readonly forced: readonly number[];
}

export interface DevicePast {
  /** Whether it had nodes before this session manager came, and must not be disturbed. */
  readonly isInUse: boolean;
  readonly note?: DeviceNote | undefined;
  readonly former?: FormerNames | undefined;
}

/** Knows when one device needs a profile, a route or a volume, and saves those that the user chooses. */
export class DevicePolicy {
  readonly #rules: Rules;
  readonly #reasons: Reasons;
  readonly #profile: ProfilePolicy;
  readonly #routes: RoutePolicy;

  constructor(device: Device, rules: Rules, memory: DeviceMemory, { isInUse, note, former }: DevicePast) {
    const reasons = new Reasons(device);
    const parts = { device, rules, reasons, former, recall: new Recall(device, rules, memory, former) };
    this.#rules = rules;
    this.#reasons = reasons;
    this.#profile = new ProfilePolicy(parts);
    this.#routes = new RoutePolicy(parts);
    if (note ?? isInUse) reasons.say('start', 'it was set up before this session manager came');
    // A note reaches the daemon before a choice reaches the disk, and its writer may have died between the two.
    if (note) {
      this.#profile.resume(note.profile);
      this.#routes.resume(note.routes);
    } else if (isInUse) for (const part of [this.#profile, this.#routes]) part.adopt();
  }

  get note(): DeviceNote {
    const [profile, routes] = [this.#profile.seen, this.#routes.seen];
    const isAllForced = this.#profile.isForced;
    const forced = routes?.slots.filter(({ isForced }) => isForced || isAllForced) ?? [];
    return { profile, routes, forced: forced.map(({ device }) => device) };
  }

  /** The latest decision on each matter, with its step and reason. */
  get reasons(): string[] {
    return this.#reasons.lines;
  }

  /** Whether a route is silent for want of levels. */
  get isWaiting(): boolean {
    return this.#routes.isWaiting;
  }

  noteNodeGone(slot: number): void {
    this.#routes.noteNodeGone(slot);
  }

  noteRefusal(param: ObjectPod): void {
    const choice = routeChoiceFromPod(param);
    if (choice) this.#routes.noteRefusal(choice.device);
  }

  /** Has the next review ask again for what the device has not done. */
  retry(): void {
    this.#profile.retry();
    this.#routes.retry();
  }

  /** Returns the params to set, in order. Call it again once the device shows their effect, and after each change. */
  review(): ObjectPod[] {
    const { features } = this.#rules;
    const hasRoutes = features.has('policy.device.routes');
    if (hasRoutes) this.#routes.save();
    const profile = features.has('policy.device.profile') ? this.#profile.review() : undefined;
    if (profile) return [profile];
    return hasRoutes ? this.#routes.review(this.#profile.isInputOff) : this.#routes.release();
  }
}
