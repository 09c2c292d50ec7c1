import type { GlobalOf } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import {
  activeProfileIn,
  type ActiveRoute,
  activeRoutesIn,
  Availability,
  type ObjectPod,
  profileChoiceToPod,
  profilesIn,
  type Route,
  routeChoiceToPod,
  routesIn,
} from '@pipeloom/spa';
import type { Policy } from '../../config/policy.js';
import { levelsFromProps, levelsToProps } from '../../state/saved-stream.js';
import { choose, type Decision, PROFILE_STEPS, ROUTE_STEPS, VOLUME_STEPS } from './choose.js';
import type { DeviceMemory } from './memory.js';
import { pluggedAmong } from './steps/step.js';

const log = logger('s-device');

type Device = Pick<GlobalOf<'Device'>, 'props' | 'params'>;
type Rules = Pick<Policy, 'config' | 'features' | 'settings'>;

/** One node of the active profile. */
interface Slot {
  /** Its `card.profile.device`. */
  readonly device: number;
  readonly profile: number | undefined;
  readonly routes: readonly Route[];
  readonly active: ActiveRoute | undefined;
}

/** What was last seen of a slot. */
interface Seen {
  readonly profile: number | undefined;
  readonly jacks: string;
  /** The index of the route that it had, or was asked to take. */
  readonly route: number | undefined;
}

/** Knows when one device needs a profile, a route or a volume, and saves those that the user chooses. */
export class DevicePolicy {
  readonly #device: Device;
  readonly #rules: Rules;
  readonly #memory: DeviceMemory;
  /** Undefined for a device that has not been looked at. */
  #offer: string | undefined;
  #seen = new Map<number, Seen>();
  /** The slots that have lost their node since the last review. */
  readonly #vacated = new Set<number>();

  /** @param isInUse whether it had nodes before this session manager came, and must not be disturbed */
  constructor(device: Device, rules: Rules, memory: DeviceMemory, isInUse: boolean) {
    this.#device = device;
    this.#rules = rules;
    this.#memory = memory;
    if (!isInUse) return;
    this.#offer = '';
    for (const slot of slotsOf(device)) if (slot.active) this.#seen.set(slot.device, seenOf(slot));
  }

  /** A profile can be left and chosen again between two reviews. The device then has its own volume again. */
  noteNodeGone(slot: number): void {
    this.#vacated.add(slot);
  }

  /** Returns the params to set. Call it again once the device shows their effect, and after each change. */
  review(): ObjectPod[] {
    const { features } = this.#rules;
    const profile = features.has('policy.device.profile') ? this.#reviewProfile() : undefined;
    if (profile) return [profile];
    if (!features.has('policy.device.routes')) return [];
    const before = this.#seen;
    this.#seen = new Map();
    return slotsOf(this.#device).flatMap((slot) => {
      const isReset = this.#vacated.delete(slot.device) && !slot.active?.save;
      const seen = isReset ? undefined : before.get(slot.device);
      // A device may leave a node without a route after a change of profile.
      const route = this.#reviewRoute(slot, slot.active || seen?.profile === slot.profile ? seen : undefined);
      this.#seen.set(slot.device, seenOf(slot, route));
      return route ? this.#withVolume(slot, route) : [];
    });
  }

  get #name(): string {
    return this.#device.props.get('device.name') ?? '';
  }

  /** A device without a name cannot be known again. */
  #remembers(what: 'profile' | 'routes'): boolean {
    const { features, settings } = this.#rules;
    return (
      this.#name !== '' &&
      features.has(`hooks.device.${what}.state`) &&
      settings.get(`device.restore-${what}`)
    );
  }

  #reviewProfile(): ObjectPod | undefined {
    const { props, params } = this.#device;
    const { config, features } = this.#rules;
    const active = activeProfileIn(params);
    const usable = profilesIn(params).filter(({ available }) => available !== Availability.no);
    const before = this.#offer;
    this.#offer = usable.map(({ index }) => index).join();
    const profiles = this.#remembers('profile') ? this.#memory.profiles : undefined;
    if (active?.save) return void profiles?.set(this.#name, active.name);
    const isOfUse = active && active.name !== 'off' && active.available !== Availability.no;
    if (before === this.#offer || (before !== undefined && isOfUse)) return undefined;
    const decision = choose(
      PROFILE_STEPS,
      { props, config, usable, saved: profiles?.get(this.#name) },
      features,
    );
    if (!decision) return undefined;
    const { index, name } = decision.choice;
    this.#explain(`the profile ${name}`, decision);
    return index === active?.index ? undefined : profileChoiceToPod({ index });
  }

  /** Returns the route to set, if there is one. */
  #reviewRoute(slot: Slot, seen: Seen | undefined): Route | undefined {
    const { routes, active } = slot;
    const memory = this.#remembers('routes') ? this.#memory : undefined;
    const key = `${this.#name}:${slot.device}`;
    if (seen?.jacks !== seenOf(slot).jacks) {
      // What has just been plugged in or pulled out overrules an earlier choice.
      if (seen) memory?.routes.delete(key);
      const decision = choose(ROUTE_STEPS, { routes, saved: memory?.routes.get(key) }, this.#rules.features);
      if (decision) this.#explain(`the route ${decision.choice.name}`, decision);
      const route = decision?.choice ?? active;
      if (route?.index !== seen?.route || route?.index !== active?.index) return route;
    }
    if (active && active.index !== seen?.route) {
      // The user has picked another route, which gets its own volume.
      if (active.save) memory?.routes.set(key, { name: active.name, plugged: pluggedAmong(routes) });
      return active;
    }
    const levels = active?.save && active.props && levelsFromProps([active.props]);
    if (levels) memory?.levels.set(`${this.#name}:${active.name}`, levels);
    return undefined;
  }

  #withVolume({ device, active }: Slot, route: Route): ObjectPod {
    const { features, settings } = this.#rules;
    const saved = this.#remembers('routes')
      ? this.#memory.levels.get(`${this.#name}:${route.name}`)
      : undefined;
    const defaults = {
      sink: settings.get('device.routes.default-sink-volume'),
      source: settings.get('device.routes.default-source-volume'),
    };
    const decision = choose(VOLUME_STEPS, { route, saved, defaults }, features);
    if (!decision) return routeChoiceToPod({ index: route.index, device });
    const { volumes = [], channels } = decision.choice;
    this.#explain(
      `the volume ${volumes.map((gain) => Math.cbrt(gain).toFixed(2)).join()} for ${route.name}`,
      decision,
    );
    // Until a node has a route, nothing tells its channels.
    const positions =
      (active?.props && levelsFromProps([active.props])?.channels) ?? channels ?? volumes.map(() => 'UNK');
    return routeChoiceToPod({ index: route.index, device, props: levelsToProps(decision.choice, positions) });
  }

  #explain(choice: string, { step, reason }: Decision<unknown>): void {
    log.info(`${this.#name}: step ${step} chose ${choice}: ${reason}`);
  }
}

function slotsOf({ params }: Device): Slot[] {
  const [profile, routes, actives] = [activeProfileIn(params), routesIn(params), activeRoutesIn(params)];
  const listed = profile?.classes.flatMap(({ devices }) => devices) ?? [];
  const offered = routes.filter(
    ({ profiles }) => !profile || profiles.length === 0 || profiles.includes(profile.index),
  );
  return [...new Set([...actives.map(({ device }) => device), ...listed])].map((device) => ({
    device,
    profile: profile?.index,
    routes: offered.filter(({ devices }) => devices.includes(device)),
    active: actives.find((route) => route.device === device),
  }));
}

function seenOf({ profile, routes, active }: Slot, route: Route | undefined = active): Seen {
  return { profile, jacks: routes.map(({ available }) => available).join(), route: route?.index };
}
