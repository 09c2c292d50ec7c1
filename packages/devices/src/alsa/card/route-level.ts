import { isDeepStrictEqual } from 'node:util';
import type { CardControl, Element } from '@pipeloom/alsa-native';
import {
  channelId,
  type ChannelPosition,
  get,
  type ObjectPod,
  pod,
  PropertyFlag,
  PropKey,
} from '@pipeloom/spa';
import type { CardRoute } from './routes.js';

const gainOf = (decibels: number): number => 10 ** (decibels / 20);

/** The volume of the route that a node uses. The card does as much as its steps allow, and software the rest. */
export class RouteLevel {
  readonly route: CardRoute;
  /** Whether the user has chosen any of this. */
  save = false;
  readonly #control: CardControl;
  readonly #positions: readonly ChannelPosition[];
  /** Undefined where the card has none with a scale in dB. */
  readonly #volume: Element | undefined;
  readonly #mute: Element | undefined;
  /** The loudest step in dB, which counts as 100 %. */
  readonly #top: number;
  #gains: readonly number[];
  #muted = false;
  /** What the card held when it was last written or read. */
  #steps: readonly number[] = [];

  constructor(
    control: CardControl,
    route: CardRoute,
    positions: readonly ChannelPosition[],
    softMixer: boolean,
  ) {
    const top = route.volume && !softMixer ? control.decibelsOf(route.volume, route.volume.max) : undefined;
    this.route = route;
    this.#control = control;
    this.#positions = positions;
    this.#volume = top === undefined ? undefined : route.volume;
    this.#mute = softMixer ? undefined : route.mute;
    this.#top = top ?? 0;
    this.#gains = positions.map(() => 1);
    if (softMixer) return;
    for (const element of route.blocks) control.write(element, [0]);
    for (const element of route.passes)
      control.write(element, [element.max === 1 ? 1 : control.stepFor(element, 0)]);
    this.refresh();
  }

  /** Takes over what another program has set on the card. Returns whether there was anything. */
  refresh(): boolean {
    const steps = this.#volume ? this.#control.read(this.#volume) : [];
    const muted = this.#mute ? this.#control.read(this.#mute).every((on) => on === 0) : this.#muted;
    const isNewVolume = !isDeepStrictEqual(steps, this.#steps);
    const isNew = isNewVolume || muted !== this.#muted;
    this.#steps = steps;
    this.#muted = muted;
    if (isNewVolume) this.#gains = this.#hardwareGains();
    return isNew;
  }

  update(props: ObjectPod | undefined): void {
    const gains = get.floats(props, PropKey.channelVolumes);
    if (gains?.length)
      this.#gains = this.#positions.map((_, channel) =>
        Math.min(Math.max((gains[channel] ?? gains[0]) || 0, 0), 10),
      );
    this.#muted = get.bool(props, PropKey.mute) ?? this.#muted;
    if (this.#mute) this.#control.write(this.#mute, [Number(!this.#muted)]);
    const volume = this.#volume;
    if (!volume || !gains?.length) return;
    const wanted = volume.count === this.#gains.length ? this.#gains : [Math.max(...this.#gains)];
    this.#control.write(
      volume,
      wanted.map((gain) => this.#control.stepFor(volume, this.#top + 20 * Math.log10(gain))),
    );
    this.#steps = this.#control.read(volume);
  }

  /** For the Route param, and for the node. */
  values(): pod.Values {
    const hardware = this.#hardwareGains();
    const soft = this.#gains.map((gain, channel) => {
      const rest = gain / (hardware[channel] || 1);
      // A volume that lies on a step leaves the samples untouched.
      return Math.abs(rest - 1) < 1e-3 ? 1 : rest;
    });
    const flag = (element: Element | undefined): number => (element ? PropertyFlag.Hardware : 0);
    return {
      [PropKey.mute]: pod.flagged(flag(this.#mute), pod.bool(this.#muted)),
      [PropKey.channelVolumes]: pod.flagged(flag(this.#volume), pod.floats(this.#gains)),
      [PropKey.volumeBase]: pod.float(gainOf(-this.#top)),
      [PropKey.volumeStep]: pod.float(1 / 65_536),
      [PropKey.channelMap]: pod.ids(this.#positions.map(channelId)),
      [PropKey.softMute]: pod.bool(this.#muted),
      [PropKey.softVolumes]: pod.floats(soft),
    };
  }

  #hardwareGains(): number[] {
    const volume = this.#volume;
    const steps = this.#steps;
    return this.#positions.map((_, channel) => {
      const step = steps.length === this.#positions.length ? (steps[channel] ?? 0) : Math.max(...steps);
      return volume ? gainOf((this.#control.decibelsOf(volume, step) ?? this.#top) - this.#top) : 1;
    });
  }
}
