// A device for the policy to work on, which keeps levels for each route as our cards do.
import {
  activeProfileToPod,
  activeRouteToPod,
  Availability,
  channelId,
  type Dict,
  dictOf,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  type Profile,
  profileChoiceFromPod,
  profileToPod,
  PropKey,
  type Route,
  routeChoiceFromPod,
  routeChoiceToPod,
  routeToPod,
} from '@pipeloom/spa';

type Jack = keyof typeof Availability;

export interface Model {
  /** By name: the channels of each node. Those whose name begins with `in` record. */
  readonly nodes: Record<string, string>;
  /** By name, with falling priority: the nodes of each. */
  readonly profiles: Record<string, string[]>;
  /** By name, with falling priority. `jack` is given what is plugged in. */
  readonly routes: Record<string, { type: string; nodes: string[]; jack: (plugs: Set<string>) => Jack }>;
}

export const sensed =
  (plug: string) =>
  (plugs: Set<string>): Jack =>
    plugs.has(plug) ? 'yes' : 'no';
export const builtIn =
  (replacedBy = '') =>
  (plugs: Set<string>): Jack =>
    plugs.has(replacedBy) ? 'no' : 'unknown';

interface Kept {
  volumes?: readonly number[] | undefined;
  mute?: boolean | undefined;
  offset?: bigint | undefined;
  codecs?: readonly number[] | undefined;
  isUsers?: boolean;
}

export class SimulatedDevice {
  props: Dict = dictOf({ 'device.name': 'card' });
  readonly plugs: Set<string>;
  /** It throws instead of changing over to this route. */
  refuses: string | undefined;
  /** Each input that has been unmuted while it was in use. */
  readonly opened = new Set<string>();
  readonly #model: Model;
  #profile = { name: 'off', save: false };
  #lines = new Map<string, { route: string; isChosen: boolean; save: boolean }>();
  readonly #kept = new Map<string, Kept>();

  constructor(model: Model, ...plugs: string[]) {
    this.#model = { ...model, profiles: { off: [], ...model.profiles } };
    this.plugs = new Set(plugs);
  }

  get profile(): string {
    return this.#profile.name;
  }

  /** Such as `speaker 0.5` or `mic 1 muted` for each node. */
  get routes(): string[] {
    return [...this.#lines].map(([node, { route }]) => {
      if (this.#awaits(node)) return `${route} silent`;
      const { volumes = [], mute } = this.kept(route);
      const shown = volumes.map((gain) => Number(gain.toFixed(3)));
      return `${route} ${(new Set(shown).size > 1 ? shown : [shown[0]]).join()}${mute ? ' muted' : ''}`;
    });
  }

  get params(): Map<number, ObjectPod[]> {
    const [profiles, routes] = [this.#profiles(), this.#routes()];
    const active = profiles.find(({ name }) => name === this.profile)!;
    const inUse = [...this.#lines].map(([node, { route, save }]) =>
      activeRouteToPod({
        ...routes.find(({ name }) => name === route)!,
        device: this.#slotOf(node),
        profile: active.index,
        props: this.#props(route, node),
        awaitsLevels: this.#awaits(node),
        save,
      }),
    );
    return new Map([
      [ParamId.EnumProfile, profiles.map(profileToPod)],
      [ParamId.Profile, [activeProfileToPod({ ...active, info: new Map(), save: this.#profile.save })]],
      [ParamId.EnumRoute, routes.map(routeToPod)],
      [ParamId.Route, inUse],
    ]);
  }

  kept(route: string): Kept {
    return this.#kept.get(route) ?? this.#kept.set(route, {}).get(route)!;
  }

  setProfile(name: string, save = true): void {
    this.#profile = { name, save };
    const guess = (node: string) => {
      const route = Object.keys(this.#model.routes).find((each) =>
        this.#model.routes[each].nodes.includes(node),
      )!;
      return { route, isChosen: false, save: false };
    };
    this.#lines = new Map(
      this.#model.profiles[name].map((node) => [node, this.#lines.get(node) ?? guess(node)]),
    );
  }

  /** As a user does. */
  setRoute(name: string, { volumes, mute, offset, codecs }: Kept = {}, keepsRoute = false): void {
    const { index, devices } = this.#routes().find((route) => route.name === name)!;
    const device = devices.find((slot) => this.#lines.has(Object.keys(this.#model.nodes)[slot])) ?? 0;
    const props = pod.object(ObjectType.Props, ParamId.Props, {
      [PropKey.channelVolumes]: volumes && pod.floats(volumes),
      [PropKey.mute]: mute === undefined ? undefined : pod.bool(mute),
      [PropKey.latencyOffsetNsec]: offset === undefined ? undefined : pod.long(offset),
      [PropKey.iec958Codecs]: codecs && pod.ids(codecs),
    });
    this.set(routeChoiceToPod({ index, device, props, save: true, keepsRoute }));
  }

  set(param: ObjectPod): void {
    if (param.id === ParamId.Profile)
      return this.setProfile(Object.keys(this.#model.profiles)[profileChoiceFromPod(param).index!], false);
    const { index, device, props, save = false, isFallback, keepsRoute } = routeChoiceFromPod(param)!;
    const [route, node] = [Object.keys(this.#model.routes)[index], Object.keys(this.#model.nodes)[device]];
    if (route === this.refuses) throw new Error('refused');
    const kept = this.kept(route);
    const knowsNone = isFallback && !props;
    const given: Kept = {
      volumes: knowsNone ? [0.7] : get.floats(props, PropKey.channelVolumes),
      mute: knowsNone ? false : get.bool(props, PropKey.mute),
      offset: get.long(props, PropKey.latencyOffsetNsec),
      codecs: get.ids(props, PropKey.iec958Codecs),
    };
    for (const key of ['volumes', 'mute', 'offset', 'codecs'] as const)
      Object.assign(kept, { [key]: isFallback ? (kept[key] ?? given[key]) : (given[key] ?? kept[key]) });
    const namesLevels = (given.volumes ?? given.mute) !== undefined;
    if (namesLevels && !isFallback) kept.isUsers = save;
    if (!keepsRoute && this.#lines.get(node)!.route !== route)
      this.#lines.set(node, { route, isChosen: true, save: false });
    const line = [...this.#lines.values()].find((each) => each.route === route);
    if (line && (!keepsRoute || namesLevels))
      Object.assign(line, { isChosen: true }, !isFallback && { save });
    for (const [name, each] of this.#lines)
      if (name.startsWith('in') && !this.#awaits(name) && !this.kept(each.route).mute)
        this.opened.add(each.route);
  }

  #awaits(node: string): boolean {
    const { route, isChosen } = this.#lines.get(node)!;
    return !isChosen || !this.kept(route).volumes || this.kept(route).mute === undefined;
  }

  #slotOf(node: string): number {
    return Object.keys(this.#model.nodes).indexOf(node);
  }

  /** Without a node, it has no levels. */
  #props(route: string, node: string | undefined): ObjectPod {
    const { volumes = [0], mute = true, offset = 0n, codecs } = this.kept(route);
    const channels = node === undefined ? undefined : this.#model.nodes[node].split(' ');
    return pod.object(ObjectType.Props, ParamId.Route, {
      [PropKey.mute]: channels && pod.bool(mute),
      [PropKey.channelVolumes]: channels && pod.floats(channels.map((_, at) => volumes[at] ?? volumes[0])),
      [PropKey.channelMap]: channels && pod.ids(channels.map(channelId)),
      [PropKey.latencyOffsetNsec]: pod.long(offset),
      [PropKey.iec958Codecs]: codecs && pod.ids(codecs),
    });
  }

  #routes(): Route[] {
    return Object.entries(this.#model.routes).map(([name, { type, nodes, jack }], index) => {
      const isIdle = ![...this.#lines.values()].some(({ route }) => route === name);
      return {
        index,
        isOutput: !nodes[0].startsWith('in'),
        name,
        description: name,
        priority: 100 - index,
        available: Availability[jack(this.plugs)],
        info: dictOf({ 'port.type': type }),
        profiles: Object.values(this.#model.profiles).flatMap((own, at) =>
          own.some((node) => nodes.includes(node)) ? at : [],
        ),
        devices: nodes.map((node) => this.#slotOf(node)),
        props: this.#props(name, isIdle && this.kept(name).isUsers ? nodes[0] : undefined),
      };
    });
  }

  #profiles(): Profile[] {
    const isEmpty = (node: string) =>
      Object.values(this.#model.routes).every(
        ({ nodes, jack }) => !nodes.includes(node) || jack(this.plugs) === 'no',
      );
    return Object.entries(this.#model.profiles).map(([name, nodes], index) => {
      const sides = [false, true].map((records) => nodes.filter((node) => node.startsWith('in') === records));
      return {
        index,
        name,
        description: name,
        priority: index && 100 - index,
        available: sides.some((side) => side.length > 0 && side.every(isEmpty))
          ? Availability.no
          : Availability.yes,
        classes: sides.map((side, records) => ({
          mediaClass: records ? 'Audio/Source' : 'Audio/Sink',
          count: side.length,
          devices: side.map((node) => this.#slotOf(node)),
        })),
      };
    });
  }
}
