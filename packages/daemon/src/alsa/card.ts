import { CardControl } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import { dataThread, type Params, ParamSet } from '@pipeloom/graph';
import {
  Availability,
  type Dict,
  dictBool,
  dictInt,
  dictOf,
  get,
  Hooks,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  ProfileKey,
  RouteKey,
} from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { NO_PROPS } from '../core/props.js';
import type { Device, DeviceImpl } from '../device/device.js';
import { Node } from '../nodes/node.js';
import { activeRouteParam, enumRouteParam, profileParam } from './card-params.js';
import { type Mapping, nodePropsOf, probeCard, type Profile } from './profiles.js';
import { RouteLevel } from './route-level.js';
import { findRoutes, type Route } from './routes.js';

const log = logger('spa.alsa');
const BUSY_RETRY_MS = 2000;

/** A sound card as a Device. The session manager makes the nodes that its profile names, and it sets their volume. */
export class AlsaCard implements DeviceImpl {
  readonly hooks: DeviceImpl['hooks'] = new Hooks();
  readonly props: Dict;
  readonly #number: number;
  readonly #control: CardControl;
  readonly #params = new ParamSet();
  /** The route that each mapping of the profile uses. */
  readonly #levels = new Map<Mapping, RouteLevel>();
  #profiles: readonly Profile[] = [];
  #routes: readonly Route[] = [];
  #active = { index: 0, save: false };
  #device: Device | undefined;
  #allNodes: Iterable<Node> = [];
  #stopWatching: (() => void) | undefined;
  #retry: NodeJS.Timeout | undefined;

  constructor(given: Dict) {
    const number = dictInt(given, 'api.alsa.card');
    if (number === undefined) throw new SystemError('EINVAL', 'api.alsa.card must be the number of a card');
    this.#number = number;
    this.#control = new CardControl(`hw:${number}`);
    const { id, name, longName, driver } = this.#control.identity;
    this.props = dictOf({
      'media.class': 'Audio/Device',
      'device.api': 'alsa',
      'device.name': `alsa_card.${number}`,
      'device.description': name,
      'api.alsa.path': `hw:${number}`,
      'api.alsa.card.longname': longName,
      'api.alsa.card.name': name,
      'alsa.card': number,
      'alsa.card_name': name,
      'alsa.id': id,
      'alsa.driver_name': driver,
    });
  }

  get params(): Params {
    return this.#params.params;
  }

  attach(device: Device, nodes: Iterable<Node>): void {
    this.#allNodes = nodes;
    this.#device = device;
    this.#control.watch(
      () => this.#follow(),
      () => this.hooks.emit('gone'),
    );
    this.#stopWatching = device.registry.hooks.on(
      'added',
      (global) => global instanceof Node && this.#pushLevels([global]),
    );
    this.#probe();
  }

  setParam(id: number, _flags: number, param: ObjectPod | null): Promise<void> {
    if (id === ParamId.Profile) this.#setProfile(param);
    else if (id === ParamId.Route) this.#setRoute(param);
    else throw new SystemError('ENOENT', `a card has no ${nameOf(ParamId, id) ?? id} param to set`);
    this.#publish();
    return dataThread.sync();
  }

  close(): void {
    clearTimeout(this.#retry);
    this.#stopWatching?.();
    for (const node of this.#nodes()) node.destroy();
    this.#control.close();
  }

  get #profile(): Profile | undefined {
    return this.#profiles[this.#active.index];
  }

  #nodes(among: Iterable<Node> = this.#allNodes): Node[] {
    return [...among].filter(
      ({ props, remote }) => !remote && dictInt(props, 'device.id') === this.#device?.id,
    );
  }

  #mappingOf(device: number | undefined): Mapping | undefined {
    return this.#profile?.mappings.find((mapping) => mapping.device === device);
  }

  /** While another program has the card, it has only the profile `off`. */
  #probe(): void {
    const { profiles, busy } = probeCard(this.#number, this.#control.pcms);
    if (busy && !this.#retry) log.warn(`${busy}; the card is tried again every ${BUSY_RETRY_MS / 1000} s`);
    this.#retry = busy ? setTimeout(() => this.#probe(), BUSY_RETRY_MS) : undefined;
    this.#profiles = busy ? profiles.slice(0, 1) : profiles;
    this.#routes = findRoutes(
      [...new Set(this.#profiles.flatMap(({ mappings }) => mappings))],
      this.#control.elements,
    );
    this.#publish();
  }

  #setProfile(param: ObjectPod | null): void {
    const name = get.string(param, ProfileKey.name);
    const index =
      get.int(param, ProfileKey.index) ?? this.#profiles.findIndex((profile) => profile.name === name);
    const mappings = this.#profiles[index]?.mappings;
    if (!mappings) throw new SystemError('EINVAL', `the card has no profile ${name ?? index}`);
    this.#active = { index, save: get.bool(param, ProfileKey.save) ?? false };
    for (const node of this.#nodes())
      if (!this.#mappingOf(dictInt(node.props, 'card.profile.device'))) node.destroy();
    for (const mapping of this.#levels.keys()) if (!mappings.includes(mapping)) this.#levels.delete(mapping);
    for (const mapping of mappings.filter((candidate) => !this.#levels.has(candidate))) {
      const route = this.#routes.find((candidate) => candidate.mappings.includes(mapping));
      if (route) this.#select(mapping, route);
    }
  }

  #setRoute(param: ObjectPod | null): void {
    const route = this.#routes[get.int(param, RouteKey.index) ?? -1];
    const mapping = this.#mappingOf(get.int(param, RouteKey.device));
    if (!mapping || !route?.mappings.includes(mapping))
      throw new SystemError('EINVAL', "the card's profile has no such route and device");
    const current = this.#levels.get(mapping);
    const level = current?.route === route ? current : this.#select(mapping, route);
    level.save = get.bool(param, RouteKey.save) ?? false;
    level.update(get.object(param, RouteKey.props));
  }

  #select(mapping: Mapping, route: Route): RouteLevel {
    const softMixer = dictBool(this.#device?.props ?? NO_PROPS, 'api.alsa.soft-mixer') ?? false;
    const level = new RouteLevel(this.#control, route, mapping.positions, softMixer);
    this.#levels.set(mapping, level);
    return level;
  }

  #follow(): void {
    try {
      for (const level of this.#levels.values()) if (level.refresh()) level.save = true;
      this.#publish();
    } catch (error) {
      // If the card has gone, its descriptor says so next.
      log.info(messageOf(error));
    }
  }

  #pushLevels(among?: Iterable<Node>): void {
    for (const node of this.#nodes(among)) {
      const mapping = this.#mappingOf(dictInt(node.props, 'card.profile.device'));
      const level = mapping && this.#levels.get(mapping);
      if (level)
        node.attempt((impl) =>
          impl.setParam(ParamId.Props, 0, pod.object(ObjectType.Props, ParamId.Props, level.values())),
        );
    }
  }

  #publish(): void {
    const { Read, ReadWrite } = ParamInfoFlag;
    const { index: active, save } = this.#active;
    const plugged = this.#routes.map(({ jack }) =>
      !jack ? Availability.unknown : this.#control.read(jack)[0] ? Availability.yes : Availability.no,
    );
    const routesOf = (mapping: Mapping): number[] =>
      this.#routes.flatMap((route, index) => (route.mappings.includes(mapping) ? index : []));
    const isUnplugged = (mapping: Mapping): boolean =>
      routesOf(mapping).length > 0 && routesOf(mapping).every((index) => plugged[index] === Availability.no);
    const availability = ({ mappings }: Profile): number =>
      mappings.some(isUnplugged) ? Availability.no : Availability.yes;
    const nodeOf = (mapping: Mapping): [string, string] => [
      String(mapping.device),
      JSON.stringify(Object.fromEntries(nodePropsOf(this.#number, mapping, routesOf(mapping).length))),
    ];
    const listed = this.#routes.map((route, index) =>
      enumRouteParam(index, route, plugged[index] ?? 0, this.#profiles),
    );
    const profile = this.#profile;

    this.#params.set(
      ParamId.EnumProfile,
      this.#profiles.map((each, index) => profileParam(ParamId.EnumProfile, index, each, availability(each))),
      Read,
    );
    this.#params.set(
      ParamId.Profile,
      profile
        ? [
            profileParam(ParamId.Profile, active, profile, availability(profile), {
              save,
              nodes: new Map(profile.mappings.map(nodeOf)),
            }),
          ]
        : [],
      ReadWrite,
    );
    this.#params.set(ParamId.EnumRoute, listed, Read);
    const routes = [...this.#levels].flatMap(([mapping, level]) => {
      const param = listed[this.#routes.indexOf(level.route)];
      return param ? activeRouteParam(param, mapping, active, level) : [];
    });
    this.#params.set(ParamId.Route, routes, ReadWrite);
    this.#pushLevels();
    this.hooks.emit('changed', this.#params.takeChanges());
  }
}
