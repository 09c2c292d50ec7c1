// The converter that an adapter has now: its memory, and what the data thread is told about it.
import { logger } from '@pipeloom/context';
import { ConverterSetup, DITHER_METHOD, DITHER_NOISE, RESAMPLE_PEAKS, sampleSize } from '@pipeloom/dsp';
import { type AudioFormat, type Dict, dictOf, isTurnedDown } from '@pipeloom/spa';
import { Direction } from '../media-node.js';
import { dataThread } from '../thread/data-thread.js';
import type { AdapterProps } from './adapter-props.js';
import type { ToAdapter } from './messages.js';
import type { PortConfig } from './port-config.js';
import { RESAMPLE_DISABLE } from './settings.js';

const log = logger('spa.audioadapter');

export interface ConverterWish {
  /** The format of the ports, and that of the endpoint. */
  readonly near: AudioFormat;
  readonly far: AudioFormat;
  readonly mode: PortConfig['mode'];
  readonly adaptive: boolean;
}

export class ConverterSlot {
  readonly #direction: Direction;
  readonly #maxFrames: number;
  readonly #props: AdapterProps;
  readonly #post: (message: ToAdapter<never>) => void;
  #current:
    { readonly key: string; readonly near: AudioFormat; readonly converter: ConverterSetup } | undefined;
  #hasWarnedOfDrift = false;
  #hasWarnedOfVolume = false;

  constructor(
    direction: Direction,
    maxFrames: number,
    props: AdapterProps,
    post: (message: ToAdapter<never>) => void,
  ) {
    this.#direction = direction;
    this.#maxFrames = maxFrames;
    this.#props = props;
    this.#post = post;
  }

  /** Without the resampler, two rates would play at the wrong pitch. A meter's peaks need none. */
  rateProblem(props: Dict, near: AudioFormat | undefined, far: AudioFormat): string | undefined {
    if (!near || near.rate === far.rate) return undefined;
    if (!RESAMPLE_DISABLE.read(props) || RESAMPLE_PEAKS.read(props)) return undefined;
    return `${RESAMPLE_DISABLE.name} is set, but ${this.#props.nodeName} has ${far.rate} Hz and its ports have ${near.rate} Hz`;
  }

  /** Keeps a converter that fits. Compressed audio gets one that only copies, whatever the properties say. */
  set(wish: ConverterWish): void {
    const { near, far, mode } = wish;
    const encoded = near.codec !== undefined;
    const adaptive = wish.adaptive && !encoded && this.#canAdapt();
    const key = JSON.stringify([near, far, mode, this.#props.conversion, adaptive]);
    if (key === this.#current?.key) return;
    const consumes = this.#direction === Direction.Input;
    const [from, to] = consumes ? [near, far] : [far, near];
    const undithered = { [DITHER_METHOD.name]: null, [DITHER_NOISE.name]: null };
    const props = encoded ? undefined : dictOf(this.#props.current, mode === 'passthrough' ? undithered : {});
    const converter = new ConverterSetup({ from, to, maxFrames: this.#maxFrames, props, adaptive });
    const raw = mode !== 'dsp';
    const conversion = {
      plan: converter.plan,
      portStride: sampleSize(near.format) * (raw ? near.positions.length : 1),
      portRate: near.rate,
      raw,
      encoded,
      // Twice a cycle's most leaves room for a link that is ahead.
      summer: raw && consumes && !encoded ? converter.planSummer(near, 2 * this.#maxFrames) : undefined,
    };
    this.#post({ to: 'conversion', conversion });
    dataThread.release(this.#current?.converter);
    this.#current = { key, near, converter };
  }

  clear(): void {
    if (!this.#current) return;
    this.#post({ to: 'conversion', conversion: undefined });
    dataThread.release(this.#current.converter);
    this.#current = undefined;
  }

  applyVolumes(): void {
    if (!this.#current) return;
    const { converter, near } = this.#current;
    const { volume, applied } = this.#props.volumes;
    const side = this.#direction === Direction.Output ? 'input' : 'output';
    const volumes = near.codec ? { mute: this.#mustBeSilent() } : ({ volume, ...applied, side } as const);
    this.#post({ to: 'gains', gains: converter.gains(volumes) });
  }

  /** Compressed audio is whole or silent. Soft gains only make up for the steps of a mixer, unless they are 0. */
  #mustBeSilent(): boolean {
    const { channel, applied } = this.#props.volumes;
    const isDown = isTurnedDown(this.#props.params());
    if (isDown && !this.#hasWarnedOfVolume)
      log.warn(
        `${this.#props.nodeName} is silent: a volume below 100 % cannot be applied to compressed audio`,
      );
    this.#hasWarnedOfVolume = isDown;
    return isDown || channel.mute || applied.mute || applied.channelVolumes.includes(0);
  }

  #canAdapt(): boolean {
    if (!RESAMPLE_DISABLE.read(this.#props.current)) return true;
    if (!this.#hasWarnedOfDrift)
      log.warn(
        `${this.#props.nodeName} has ${RESAMPLE_DISABLE.name} and cannot adapt to another clock: drift will cause gaps`,
      );
    this.#hasWarnedOfDrift = true;
    return false;
  }
}
