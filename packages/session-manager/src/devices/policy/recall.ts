import { isDeepStrictEqual } from 'node:util';
import type { FormerNames } from '@pipeloom/devices';
import { type Route, routesIn } from '@pipeloom/spa';
import type { SavedStream } from '../../state/saved-stream.js';
import { FORMER_DEVICE_NAME } from '../monitor/names.js';
import type { DeviceMemory } from './memory.js';
import { isLouder, type PortOptions } from './port-settings.js';
import type { Device, Rules } from './slots.js';
import type { FormerLevels, ProfileWish, SavedRoute } from './steps/step.js';

/** What is saved of one device, also under former names. Where a restore setting is off, nothing is. */
export class Recall {
  readonly #device: Device;
  readonly #rules: Rules;
  readonly #memory: DeviceMemory;
  readonly #former: FormerNames | undefined;

  constructor(device: Device, rules: Rules, memory: DeviceMemory, former: FormerNames | undefined) {
    this.#device = device;
    this.#rules = rules;
    this.#memory = memory;
    this.#former = former;
  }

  profile(): ProfileWish | undefined {
    const profiles = this.#kept('profile')?.profiles;
    const [own, former] = this.#names;
    // The former name may be that of a twin, whose later choices are its own.
    if (profiles && former && profiles.get(own) === undefined && !profiles.get(`${former}:usable`)) {
      const name = profiles.get(former);
      if (name !== undefined) this.saveProfile({ name, isForced: false });
    }
    const name = profiles?.get(own);
    return name === undefined ? undefined : { name, isForced: profiles?.get(`${own}:usable`) === 'no' };
  }

  saveProfile({ name, isForced }: ProfileWish): void {
    const profiles = this.#kept('profile')?.profiles;
    profiles?.set(this.#names[0], name);
    profiles?.set(`${this.#names[0]}:usable`, isForced ? 'no' : 'yes');
    void profiles?.flush();
  }

  /** Which of a node's routes the user chose. */
  route(routes: readonly Route[]): SavedRoute | undefined {
    return this.#choices(routes).at(-1)?.[1];
  }

  saveRoute(routes: readonly Route[], choice: SavedRoute | undefined): void {
    const file = this.#kept('routes')?.routes;
    for (const [key] of this.#choices(routes)) file?.delete(key);
    if (choice) file?.set(`${this.#names[0]}:${choice.name}`, choice);
    void file?.flush();
  }

  levels(route: Route): SavedStream | undefined {
    return this.#kept('routes')?.levels.get(this.#keyOf(route));
  }

  /** The levels of the closest route that this one succeeds. */
  formerLevels(route: Route): FormerLevels | undefined {
    const all = routesIn(this.#device.params);
    const names = this.#former?.route(route, all) ?? [];
    const gone = names.filter((name) => !all.some((each) => each.name === name));
    const file = this.#kept('routes')?.levels;
    const find = (keys: readonly string[], factor: number): FormerLevels | undefined => {
      const key = keys.find((each) => file?.get(each));
      const levels = file?.get(key ?? '');
      const volumes = levels?.volumes?.map((gain) => gain * factor);
      return key === undefined
        ? undefined
        : { key, levels: { ...levels, ...(volumes && { volumes }) }, isScaled: factor !== 1 };
    };
    const present = gone.map((name) => this.#keyOf({ ...route, name }));
    const released = this.#names.flatMap((device) =>
      [route.name, ...names].map((name) => `${device}:${name}`),
    );
    return find(present, 1) ?? find(released, this.#former?.gain(route) ?? 1);
  }

  saveLevels(route: Route, levels: SavedStream): void {
    const file = this.#kept('routes')?.levels;
    const before = this.levels(route);
    file?.set(this.#keyOf(route), levels);
    // If this change were lost in a crash, the port would come back too loud.
    if (!before || isLouder(before, levels)) void file?.flush();
  }

  options(route: Route): PortOptions | undefined {
    return this.#kept('routes')?.options.get(this.#keyOf(route));
  }

  saveOptions(route: Route, options: PortOptions): void {
    const file = this.#kept('routes')?.options;
    if (isDeepStrictEqual(this.options(route) ?? {}, options)) return;
    if (Object.keys(options).length > 0) file?.set(this.#keyOf(route), options);
    else file?.delete(this.#keyOf(route));
    void file?.flush();
  }

  get #names(): [own: string, ...former: string[]] {
    const { props } = this.#device;
    return [props.get('device.name') ?? '', ...[props.get(FORMER_DEVICE_NAME) ?? []].flat()];
  }

  #keyOf({ isOutput, name }: Route): string {
    return `${this.#names[0]}:${isOutput ? 'output' : 'input'}:${name}`;
  }

  /** Oldest first. */
  #choices(routes: readonly Route[]): [key: string, choice: SavedRoute][] {
    const [own, former] = this.#names;
    return (this.#kept('routes')?.routes.entries() ?? []).filter(
      ([key, { name, isForced }]) =>
        routes.some((route) => route.name === name) &&
        (isForced === undefined
          ? [own, former].includes(key.replace(/:\d+$/, ''))
          : key === `${own}:${name}`),
    );
  }

  /** A device without a name cannot be known again. */
  #kept(what: 'profile' | 'routes'): DeviceMemory | undefined {
    const { features, settings } = this.#rules;
    const isOn = features.has(`hooks.device.${what}.state`) && settings.get(`device.restore-${what}`);
    return isOn && this.#names[0] !== '' ? this.#memory : undefined;
  }
}
