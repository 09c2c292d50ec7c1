// Which route each node is to have, from what has changed since the last review.
import { Availability, type Available, type Route } from '@pipeloom/spa';
import { choose, ROUTE_STEPS } from './choose.js';
import type { PolicyParts } from './profile-policy.js';
import type { Slot } from './slots.js';
import { findBestRoute } from './steps/find-best-route.js';
import { findPluggedRoute } from './steps/find-plugged-route.js';
import { findSavedRoute } from './steps/find-saved-route.js';
import { pluggedAmong } from './steps/step.js';

/** What the last review saw of one slot. */
export interface SlotSeen {
  readonly device: number;
  /** The index of the route that it had, or was asked to take. */
  readonly route: number | undefined;
  /** The index of the route that it was asked to leave. */
  readonly left?: number | undefined;
  /** Whether the user wants the route although nothing seems to be plugged in. */
  readonly isForced: boolean;
  /** Whether the user has chosen the route, to be saved. */
  readonly isPicked?: boolean | undefined;
  /** Only for an input that can pick up sound. */
  readonly input?: 'open' | 'muted' | undefined;
}

export interface Plan {
  readonly slot: Slot;
  readonly route: Route | undefined;
  /** `switch`: the policy has chosen it. `pick`: somebody else has just set it. */
  readonly action: 'keep' | 'switch' | 'pick';
  readonly isForced: boolean;
  readonly isPicked?: boolean | undefined;
}

export interface SlotNews {
  /** Undefined for a slot that is new. */
  readonly seen: SlotSeen | undefined;
  /** The availability of each route at the last review, by its index. */
  readonly jacks: Readonly<Record<number, Available>>;
  /** Whether the user has selected the route that the slot had already. */
  readonly isConfirmed: boolean;
}

export function planFor(slot: Slot, { seen, jacks, isConfirmed }: SlotNews, parts: PolicyParts): Plan {
  const { routes, active } = slot;
  const { recall, reasons, rules } = parts;
  const changed = routes.filter(({ index, available }) => (jacks[index] ?? available) !== available);
  if (!seen || changed.length > 0) {
    // What has just been plugged in or pulled out overrules an earlier choice.
    if (seen) recall.saveRoute(routes, undefined);
    const saved = recall.route(routes);
    const decision = choose(ROUTE_STEPS, { routes, saved, changed, present: seen?.route }, rules.features);
    if (decision) reasons.note(`route ${slot.device}`, `the route ${decision.choice.name}`, decision);
    const route = decision?.choice ?? active;
    // At the next start, nothing else would tell that it was plugged in last.
    const best = findBestRoute.find({ routes, saved })?.choice;
    if (route && route !== best && decision?.step === findPluggedRoute.name)
      recall.saveRoute(routes, { name: route.name, plugged: pluggedAmong(routes), isForced: false });
    const isSame = route?.index === seen?.route && route?.index === active?.index;
    const isForced = decision?.step === findSavedRoute.name && route?.available === Availability.no;
    return { slot, route, action: isSame ? 'keep' : 'switch', isForced };
  }
  const isOther = active?.index !== seen.route && (active?.index !== seen.left || active?.save === true);
  if (!active || !(isOther || isConfirmed))
    return { slot, route: active, action: 'keep', isForced: seen.isForced, isPicked: seen.isPicked };
  const isForced = active.available === Availability.no;
  if (active.save) savePick(recall, active, routes, isForced);
  reasons.say(`route ${slot.device}`, `the user chose the route ${active.name}`);
  return { slot, route: active, action: isOther ? 'pick' : 'keep', isForced, isPicked: active.save };
}

export function savePick(
  recall: PolicyParts['recall'],
  { name }: Route,
  routes: readonly Route[],
  isForced: boolean,
): void {
  recall.saveRoute(routes, { name, plugged: pluggedAmong(routes), isForced });
}

export function isLiveInput({ route, isForced }: Plan): boolean {
  return route?.isOutput === false && (route.available !== Availability.no || isForced);
}

/**
 * The inputs that must be muted because they take over from a muted one. The user has silenced the microphone, and a
 * plug is no wish to be heard. To pick an input is.
 */
export function inputsToMute(plans: readonly Plan[], before: readonly SlotSeen[]): Plan[] {
  const live = plans.filter(isLiveInput);
  const muted = before.filter(({ input }) => input === 'muted');
  if (muted.length === 0) return [];
  const hasMutedGone = muted.some(({ route }) => !live.some((plan) => plan.route?.index === route));
  const isNew = (plan: Plan): boolean =>
    !before.some(({ input, route }) => input && route === plan.route?.index);
  return live.some(({ action }) => action === 'pick')
    ? []
    : live.filter((plan) => hasMutedGone || isNew(plan));
}
