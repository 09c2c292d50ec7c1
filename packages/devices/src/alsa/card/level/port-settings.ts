import { channelId, type ChannelPosition, get, type ObjectPod, pod, PropKey } from '@pipeloom/spa';
import { BOOST } from '../../former-names.js';
import type { Gains } from './chain.js';
import type { Levels } from './fader.js';

/** The most that a node applies. */
const MAX_GAIN = 10;

/** What has been set for one port. It lasts as long as the card, so a port gets its own volume back by itself. */
export class PortSettings {
  /** Whether the user has set its levels, as against the session manager. */
  isUsers = false;
  /** In nanoseconds. */
  latencyOffset: bigint | undefined;
  /** `Iec958Codec` ids. */
  codecs: readonly number[] | undefined;
  #volume: { readonly gains: Gains; readonly positions: readonly ChannelPosition[] } | undefined;
  #isMuted: boolean | undefined;
  readonly #boost: number;

  /** @param boost see `BOOST` */
  constructor(boost: number) {
    this.#boost = boost;
  }

  get hasLevels(): boolean {
    return this.#volume !== undefined && this.#isMuted !== undefined;
  }

  /** What is not known is silent. A channel that the port was not set with gets the lowest gain of the others. */
  levelsFor(wanted: readonly ChannelPosition[]): Levels {
    const { gains = [0], positions = [] } = this.#volume ?? {};
    const gainOf = (position: ChannelPosition, at: number): number =>
      gains[positions[at] === position ? at : positions.indexOf(position)] ?? Math.min(...gains);
    return { gains: wanted.map(gainOf), isMuted: this.#isMuted ?? true };
  }

  /** @param isFallback whether only what has not been set before is taken */
  setLevels(
    { gains, isMuted }: Partial<Levels>,
    positions: readonly ChannelPosition[],
    isFallback: boolean,
  ): void {
    if (gains?.length && !(isFallback && this.#volume)) {
      const fitted = positions.map((_, at) => Math.min(Math.max(gains[at % gains.length] || 0, 0), MAX_GAIN));
      this.#volume = { gains: fitted, positions };
    }
    this.#isMuted = isFallback ? (this.#isMuted ?? isMuted) : (isMuted ?? this.#isMuted);
  }

  /** Takes the Props of a Route. Returns whether they name a level. */
  take(props: ObjectPod | undefined, positions: readonly ChannelPosition[], isFallback: boolean): boolean {
    const choose = <Value>(old: Value | undefined, given: Value | undefined): Value | undefined =>
      isFallback ? (old ?? given) : (given ?? old);
    const offset = get.number(props, PropKey.latencyOffsetNsec);
    this.latencyOffset = choose(
      this.latencyOffset,
      Number.isSafeInteger(offset) ? BigInt(offset ?? 0) : undefined,
    );
    this.codecs = choose(this.codecs, get.ids(props, PropKey.iec958Codecs));
    const [all, isMuted] = [get.float(props, PropKey.volume), get.bool(props, PropKey.mute)];
    const gains = get.floats(props, PropKey.channelVolumes) ?? (all === undefined ? [] : [all]);
    this.setLevels(isMuted === undefined ? { gains } : { gains, isMuted }, positions, isFallback);
    return gains.length > 0 || isMuted !== undefined;
  }

  /** For EnumRoute. The levels of a port in use are in its Route, where their changes disturb fewer clients. */
  values(isInUse: boolean): pod.Values {
    const [volume, isMuted] = this.isUsers && !isInUse ? [this.#volume, this.#isMuted] : [];
    return {
      [PropKey.mute]: isMuted === undefined ? undefined : pod.bool(isMuted),
      [PropKey.channelVolumes]: volume && pod.floats(volume.gains),
      [PropKey.channelMap]: volume && pod.ids(volume.positions.map(channelId)),
      [PropKey.latencyOffsetNsec]: pod.long(this.latencyOffset ?? 0),
      [PropKey.iec958Codecs]: this.codecs && pod.ids(this.codecs),
      [PropKey.params]: this.#boost > 1 ? pod.struct(pod.string(BOOST), pod.float(this.#boost)) : undefined,
    };
  }
}
