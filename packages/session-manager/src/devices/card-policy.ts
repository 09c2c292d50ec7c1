// Chooses the profile and the ports of each card, and saves and restores them with their volumes.
import type { GlobalOf } from '@pipeloom/client';
import { Direction } from '@pipeloom/graph';
import {
  Availability,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  ProfileKey,
  RouteKey,
} from '@pipeloom/spa';
import type { Policy } from '../config/policy.js';
import { isSavedStream, levelsFromProps, levelsToProps, type SavedStream } from '../state/saved-stream.js';
import type { StateFile } from '../state/state-file.js';
import type { MonitorContext } from './monitor.js';

type Card = GlobalOf<'Device'>;

const isText = (value: unknown): value is string => typeof value === 'string';

/** What was last seen of one node's route. */
interface Seen {
  /** Which of its routes had something plugged in. */
  readonly plugs: string;
  readonly route: number;
}

export class CardPolicy {
  readonly #policy: Policy;
  /** By `device.name`: the name of the profile that the user chose. */
  readonly #profiles: StateFile<string>;
  /** By `device.name` and route name. */
  readonly #levels: StateFile<SavedStream>;
  readonly #seen = new WeakMap<Card, Map<number, Seen>>();

  /** @param adopted cards that were in use before, and must not be disturbed */
  constructor({ policy, state }: MonitorContext, adopted: readonly Card[]) {
    this.#policy = policy;
    this.#profiles = state.open('profiles', isText);
    this.#levels = state.open('routes', isSavedStream);
    for (const card of adopted) {
      this.#seen.set(
        card,
        new Map(
          paramsOf(card, ParamId.Route).map((route) => [
            deviceOf(route),
            { plugs: plugsOf(card, route), route: indexOf(route) },
          ]),
        ),
      );
    }
  }

  /** Acts on the card's present state. Returns false while it is about to change its profile. */
  review(card: Card): boolean {
    if (this.#policy.features.has('policy.device.profile') && !this.#reviewProfile(card)) return false;
    if (!this.#policy.features.has('policy.device.routes')) return true;
    const before = this.#seen.get(card);
    this.#seen.set(
      card,
      new Map(
        paramsOf(card, ParamId.Route).map((route) => [
          deviceOf(route),
          this.#reviewRoute(card, route, before?.get(deviceOf(route))),
        ]),
      ),
    );
    return true;
  }

  #reviewProfile(card: Card): boolean {
    const { features, settings } = this.#policy;
    const name = card.props.get('device.name') ?? '';
    const remembers = features.has('hooks.device.profile.state') && settings.get('device.restore-profile');
    const [active] = paramsOf(card, ParamId.Profile);
    if (get.bool(active, ProfileKey.save)) {
      if (remembers) this.#profiles.set(name, get.string(active, ProfileKey.name) ?? '');
      return true;
    }
    if (get.int(active, ProfileKey.index) !== 0 && get.id(active, ProfileKey.available) !== Availability.no)
      return true;
    const usable = paramsOf(card, ParamId.EnumProfile).filter(
      (profile) => get.id(profile, ProfileKey.available) !== Availability.no,
    );
    const named = (wanted: string | undefined): ObjectPod | undefined =>
      usable.find((profile) => get.string(profile, ProfileKey.name) === wanted);
    const best = usable
      .filter((profile) => profile !== named('pro-audio'))
      .sort((a, b) => (get.int(b, ProfileKey.priority) ?? 0) - (get.int(a, ProfileKey.priority) ?? 0))[0];
    const index = get.int(
      named(card.props.get('device.profile')) ??
        named(remembers ? this.#profiles.get(name) : undefined) ??
        best,
      ProfileKey.index,
    );
    if (index === undefined || index === get.int(active, ProfileKey.index)) return true;
    card.proxy?.call('setParam', {
      id: ParamId.Profile,
      flags: 0,
      param: pod.object(ObjectType.Profile, ParamId.Profile, { [ProfileKey.index]: pod.int(index) }),
    });
    return false;
  }

  #reviewRoute(card: Card, active: ObjectPod, before: Seen | undefined): Seen {
    const { features, settings } = this.#policy;
    const remembers = features.has('hooks.device.routes.state') && settings.get('device.restore-routes');
    const keyOf = (route: ObjectPod): string =>
      `${card.props.get('device.name') ?? ''}:${get.string(route, RouteKey.name) ?? ''}`;
    const levels = levelsFromProps([get.object(active, RouteKey.props) ?? active]);
    const plugs = plugsOf(card, active);
    if (before?.plugs === plugs && before.route === indexOf(active)) {
      if (remembers && levels && get.bool(active, RouteKey.save)) this.#levels.set(keyOf(active), levels);
      return before;
    }
    // What has just been plugged in wins. Otherwise the user has picked another port, which gets its own volume.
    const route =
      before?.plugs === plugs
        ? active
        : (siblingsOf(card, active).sort((a, b) => rankOf(b) - rankOf(a))[0] ?? active);
    if (before?.route === indexOf(route) && route !== active) return { plugs, route: before.route };
    const isOutput = get.id(route, RouteKey.direction) === Direction.Output;
    const usual = {
      mute: false,
      volumes: [settings.get(`device.routes.default-${isOutput ? 'sink' : 'source'}-volume`)],
    };
    const param = pod.object(ObjectType.Route, ParamId.Route, {
      [RouteKey.index]: pod.int(indexOf(route)),
      [RouteKey.device]: pod.int(deviceOf(active)),
      [RouteKey.props]: levelsToProps(
        (remembers ? this.#levels.get(keyOf(route)) : undefined) ?? usual,
        levels?.channels ?? [],
      ),
    });
    card.proxy?.call('setParam', { id: ParamId.Route, flags: 0, param });
    return { plugs, route: indexOf(route) };
  }
}

const paramsOf = (card: Card, id: number): readonly ObjectPod[] => card.params.get(id) ?? [];
const indexOf = (route: ObjectPod): number => get.int(route, RouteKey.index) ?? -1;
const deviceOf = (route: ObjectPod): number => get.int(route, RouteKey.device) ?? -1;

/** The routes that the node of an active one could use. */
function siblingsOf(card: Card, active: ObjectPod): ObjectPod[] {
  return paramsOf(card, ParamId.EnumRoute).filter((route) =>
    get.ints(route, RouteKey.devices)?.includes(deviceOf(active)),
  );
}

function plugsOf(card: Card, active: ObjectPod): string {
  return siblingsOf(card, active)
    .map((route) => get.id(route, RouteKey.available))
    .join();
}

function rankOf(route: ObjectPod): number {
  const order: (number | undefined)[] = [Availability.no, Availability.unknown, Availability.yes];
  return order.indexOf(get.id(route, RouteKey.available)) * 1e6 + (get.int(route, RouteKey.priority) ?? 0);
}
