import {
  activeRoutesIn,
  get,
  type ObjectPod,
  PropKey,
  type Route,
  routeChoiceToPod,
  routesIn,
} from '@pipeloom/spa';
import { levelsFromProps, type SavedStream } from '../../state/saved-stream.js';
import { choose, VOLUME_STEPS } from './choose.js';
import { fitLevels, optionsFromProps, type PortOptions, portProps } from './port-settings.js';
import type { PolicyParts } from './profile-policy.js';
import type { Slot } from './slots.js';

/**
 * Saves and restores the volume, the mute and the options of a device's routes. A device whose EnumRoute has props
 * keeps them for each route by itself while it lives. Any other has them only for the routes in use.
 */
export class RouteLevels {
  readonly #parts: PolicyParts;

  constructor(parts: PolicyParts) {
    this.#parts = parts;
  }

  /**
   * Saves what the user has set.
   * @param isKnown whether a route was there at the last review, and so has its saved options
   * @param isSettled whether a slot still has the route that it was given levels for
   */
  save(isKnown: (route: Route) => boolean, isSettled: (device: number, route: number) => boolean): void {
    const { device, recall } = this.#parts;
    const actives = activeRoutesIn(device.params);
    for (const route of routesIn(device.params).filter(isKnown)) {
      const active = actives.find(({ index }) => index === route.index);
      const isOwn =
        active?.save && !active.awaitsLevels && (route.props ?? isSettled(active.device, route.index));
      const inUse = isOwn ? active.props : undefined;
      const levels = active ? levelsIn(inUse) : this.#idleLevels(route);
      if (levels) recall.saveLevels(route, levels);
      const options = route.props ?? inUse;
      if (options) recall.saveOptions(route, optionsFromProps(options));
    }
  }

  /** Gives a route that need not be in use its options. */
  restoreOptions(route: Route): ObjectPod[] {
    const options = route.props && this.#parts.recall.options(route);
    const choice = { index: route.index, device: route.devices[0] ?? 0, keepsRoute: true, isFallback: true };
    return options ? [routeChoiceToPod({ ...choice, props: portProps({}, options) })] : [];
  }

  /** The levels that a route is to start with, in the channels of its slot as far as they are known. */
  choose(slot: Slot, route: Route, isInputOff: boolean): SavedStream {
    const { recall, rules, reasons } = this.#parts;
    const saved = recall.levels(route);
    const defaults = {
      sink: rules.settings.get('device.routes.default-sink-volume'),
      source: rules.settings.get('device.routes.default-source-volume'),
    };
    const former = recall.formerLevels(route);
    const decision = choose(VOLUME_STEPS, { route, saved, former, defaults }, rules.features);
    if (!decision) return {};
    const whole = {
      mute: false,
      volumes: [route.isOutput ? defaults.sink : defaults.source],
      ...decision.choice,
    };
    const levels = fitLevels(whole, levelsIn(slot.active?.props)?.channels);
    const muted = slot.routes.find((other) => recall.levels(other)?.mute);
    const cause = isInputOff ? 'the user chose a profile without inputs' : muted && `${muted.name} is muted`;
    const isSilenced = !saved && !route.isOutput && cause !== undefined;
    const volumes = (levels.volumes ?? []).map((gain) => Math.cbrt(gain).toFixed(2)).join();
    const choice = `the volume ${volumes}${levels.mute ? ', muted,' : ''} for ${route.name}`;
    reasons.note(
      `volume ${route.name}`,
      choice,
      decision,
      isSilenced ? `; it starts muted, as ${cause}` : '',
    );
    const result = isSilenced ? { ...levels, mute: true } : levels;
    if (former?.isScaled && decision.choice === former.levels) recall.saveLevels(route, result);
    return result;
  }

  /** The options that go with a route's levels, so that those of the route before do not stay. */
  optionsFor({ active }: Slot, route: Route): PortOptions {
    const hasOffset = Boolean(get.long(active?.props, PropKey.latencyOffsetNsec));
    return { ...(hasOffset && { latencyOffsetNsec: 0 }), ...this.#parts.recall.options(route) };
  }

  /** A route that was left while it waited for its levels may have only a volume, or only a mute. */
  #idleLevels(route: Route): SavedStream | undefined {
    const { recall } = this.#parts;
    const given = levelsIn(route.props);
    const mute = get.bool(route.props, PropKey.mute);
    if (given && mute !== undefined) return given;
    if (!given && mute === undefined) return undefined;
    const saved = recall.levels(route) ?? recall.formerLevels(route)?.levels;
    return { ...saved, ...given, mute: mute ?? saved?.mute ?? false };
  }
}

export function levelsIn(props: ObjectPod | undefined): SavedStream | undefined {
  return props && levelsFromProps([props]);
}
