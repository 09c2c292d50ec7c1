import {
  activeProfileIn,
  type ActiveRoute,
  Availability,
  type Available,
  type ObjectPod,
  podEquals,
  type Route,
  routeChoiceToPod,
  routesIn,
} from '@pipeloom/spa';
import type { SavedStream } from '../../state/saved-stream.js';
import { portProps } from './port-settings.js';
import type { PolicyParts } from './profile-policy.js';
import { levelsIn, RouteLevels } from './route-levels.js';
import { inputsToMute, isLiveInput, type Plan, planFor, savePick, type SlotSeen } from './route-plan.js';
import { type Slot, slotsOf } from './slots.js';

/** What the last review saw. */
export interface RoutesSeen {
  /** The index of the active profile. */
  readonly profile: number | undefined;
  /** By the index of each route of the device. */
  readonly jacks: Readonly<Record<number, Available>>;
  readonly slots: readonly SlotSeen[];
}

/** Gives each node of a device its route and that its levels, and saves those that the user sets. */
export class RoutePolicy {
  seen: RoutesSeen | undefined;
  readonly #parts: PolicyParts;
  readonly #levels: RouteLevels;
  /** The slots that have lost their node since the last review. */
  readonly #vacated = new Set<number>();
  readonly #refused = new Set<number>();
  /** By slot: the index of the route that it was given levels for, until it has them. */
  readonly #served = new Map<number, number>();
  /** By slot: a route that was given one volume for all channels, since it did not tell them. */
  readonly #rough = new Map<number, number>();
  #actives: readonly (ActiveRoute | undefined)[] = [];

  constructor(parts: PolicyParts) {
    this.#parts = parts;
    this.#levels = new RouteLevels(parts);
  }

  /** Whether a route is silent for want of levels. */
  get isWaiting(): boolean {
    return slotsOf(this.#parts.device).some(({ active }) => active?.awaitsLevels);
  }

  /** Takes the present routes as somebody's choice. */
  adopt(): void {
    const plans = slotsOf(this.#parts.device).flatMap((slot): Plan | [] => {
      const hasOther = slot.routes.some(({ available }) => available !== Availability.no);
      const isForced = hasOther && slot.active?.available === Availability.no;
      return slot.active ? { slot, route: slot.active, action: 'keep', isForced } : [];
    });
    this.#see(plans, new Map());
  }

  /** Goes on from what another session manager has seen, and saves the user's picks again. */
  resume(seen: RoutesSeen | undefined): void {
    this.seen = seen;
    for (const { device, active, routes } of slotsOf(this.#parts.device)) {
      const last = seen?.slots.find((slot) => slot.device === device);
      if (active && last?.isPicked && last.route === active.index)
        savePick(this.#parts.recall, active, routes, last.isForced);
    }
  }

  /** A profile can be left and chosen again between two reviews. The device may then have its own route and volume. */
  noteNodeGone(slot: number): void {
    this.#vacated.add(slot);
  }

  /** The route that the slot is left with is then nobody's pick. */
  noteRefusal(device: number): void {
    this.#refused.add(device);
    const stay = (slot: SlotSeen): SlotSeen =>
      slot.device === device ? { ...slot, route: slot.left ?? slot.route } : slot;
    this.seen &&= { ...this.seen, slots: this.seen.slots.map(stay) };
  }

  retry(): void {
    for (const slot of this.#refused) this.#vacated.add(slot);
    this.#served.clear();
  }

  /** To be called before anything is changed, as the levels of a route may go with it. */
  save(): void {
    const { seen } = this;
    if (!seen) return;
    const isSettled = (device: number, route: number | undefined): boolean =>
      seen.slots.some((slot) => slot.device === device && slot.route === route);
    this.#levels.save(({ index }) => index in seen.jacks, isSettled);
    const actives = slotsOf(this.#parts.device).flatMap(({ active }) => active ?? []);
    const slots = seen.slots.map((slot) => {
      const active = actives.find(({ device, index }) => device === slot.device && index === slot.route);
      return slot.input && active && !active.awaitsLevels
        ? { ...slot, input: inputOf(levelsIn(active.props)) }
        : slot;
    });
    this.seen = { ...seen, slots };
  }

  review(isInputOff: boolean): ObjectPod[] {
    const { device, reasons, recall } = this.#parts;
    const { jacks = {}, slots: before = [] } = this.seen ?? {};
    const plans = slotsOf(device).map((slot) =>
      planFor(slot, { seen: this.#seenOf(slot), jacks, isConfirmed: this.#isConfirmed(slot) }, this.#parts),
    );
    const toMute = inputsToMute(plans, before);
    const fresh = routesIn(device.params).filter(({ index }) => !(index in jacks));
    const params = fresh.flatMap((route) => this.#levels.restoreOptions(route));
    const given = new Map<Plan, SavedStream>();
    for (const plan of plans) {
      const { slot, route } = plan;
      if (!route) continue;
      const isDue = this.#needsLevels(plan);
      let levels = isDue ? this.#levels.choose(slot, route, isInputOff) : levelsIn(slot.active?.props);
      if (toMute.includes(plan) && !levels?.mute) {
        levels = { ...levels, mute: true };
        recall.saveLevels(route, levels);
        reasons.say(`mute ${route.name}`, `${route.name} is muted, as the input in use before it was`);
        // No fallback, which would give way to what the device keeps for the route.
        params.push(
          routeChoiceToPod({ index: route.index, device: slot.device, props: portProps({ mute: true }) }),
        );
      }
      if (levels) given.set(plan, levels);
      if (isDue && levels) params.push(this.#withLevels(plan, route, levels));
    }
    this.#see(plans, given);
    return params;
  }

  /** Without route policy nobody knows a volume, and a route that waits for one is told so. */
  release(): ObjectPod[] {
    return slotsOf(this.#parts.device).flatMap((slot) => {
      const { active } = slot;
      if (!this.#needsLevels({ slot, route: active, action: 'keep', isForced: false }) || !active) return [];
      const { index, device } = active;
      return routeChoiceToPod({ index, device, isFallback: true, keepsRoute: true });
    });
  }

  #seenOf({ device, active }: Slot): SlotSeen | undefined {
    const seen = this.seen?.slots.find((slot) => slot.device === device);
    const isUsers = active?.save === true;
    const isVacated = this.#vacated.delete(device);
    if (isVacated && (this.#refused.delete(device) || !isUsers || active.awaitsLevels)) return undefined;
    // With a new profile, a device may leave a node without a route, or give it any.
    const isNewProfile = this.seen?.profile !== activeProfileIn(this.#parts.device.params)?.index;
    return isNewProfile && !isUsers && active?.index !== seen?.route ? undefined : seen;
  }

  /** All that shows of it is that `save` comes on while the rest stays. */
  #isConfirmed({ active }: Slot): boolean {
    const before = this.#actives.find(
      (each) => each?.device === active?.device && each?.index === active?.index,
    );
    return active?.save === true && before?.save === false && podEquals(before.props, active.props);
  }

  /** A route that goes on waiting is not served again before `retry`. */
  #needsLevels({ slot: { device, active }, route, action }: Plan): boolean {
    const wasRough =
      this.#rough.get(device) === route?.index && levelsIn(active?.props)?.channels !== undefined;
    const isWaiting = active?.awaitsLevels === true && this.#served.get(device) !== route?.index;
    const isDue = route !== undefined && (action !== 'keep' || isWaiting || wasRough);
    if (isDue) this.#served.set(device, route.index);
    else if (!active?.awaitsLevels) this.#served.delete(device);
    if (isDue) this.#rough.delete(device);
    return isDue;
  }

  #withLevels({ slot, action }: Plan, route: Route, levels: SavedStream): ObjectPod {
    const { device, routes } = slot;
    const { volumes = [] } = this.#parts.recall.levels(route) ?? {};
    if (!levels.channels?.length && new Set(volumes).size > 1) this.#rough.set(device, route.index);
    const props = portProps(levels, this.#levels.optionsFor(slot, route));
    // The user may have moved on to another route by the time that this arrives.
    const keepsRoute = action === 'pick' && routes.some((each) => each.props);
    return routeChoiceToPod({ index: route.index, device, props, isFallback: true, keepsRoute });
  }

  #see(plans: readonly Plan[], levels: ReadonlyMap<Plan, SavedStream>): void {
    const { params } = this.#parts.device;
    const slots = plans.map((plan): SlotSeen => {
      const { slot, route, action, isForced, isPicked } = plan;
      const input = isLiveInput(plan) ? inputOf(levels.get(plan) ?? levelsIn(slot.active?.props)) : undefined;
      const left =
        action === 'switch' && route?.index !== slot.active?.index ? slot.active?.index : undefined;
      return { device: slot.device, route: route?.index, left, isForced, isPicked, input };
    });
    const jacks = Object.fromEntries(routesIn(params).map(({ index, available }) => [index, available]));
    this.seen = { profile: activeProfileIn(params)?.index, jacks, slots };
    this.#actives = plans.map(({ slot }) => slot.active);
  }
}

function inputOf(levels: SavedStream | undefined): SlotSeen['input'] {
  return levels?.mute ? 'muted' : 'open';
}
