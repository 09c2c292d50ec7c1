import { logger } from '@pipeloom/context';
import {
  type AudioFormat,
  audioFormatToPod,
  type Codec,
  type Dict,
  type DictInit,
  encodedFormat,
  FormatKey,
  type ObjectPod,
  ParamId,
  pod,
} from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { isPassing } from '../passing.js';
import * as keys from './keys.js';
import { guess, type Offer, probe } from './probe.js';

const log = logger('spa.alsa');

/** The formats of a node. A PCM that is busy or forbidden gets its node all the same, and is looked at later. */
export class PcmOffer {
  readonly #props: Dict;
  readonly #captures: boolean;
  #found: Offer | undefined;

  constructor(props: Dict, captures: boolean) {
    this.#props = props;
    this.#captures = captures;
    try {
      this.insist();
    } catch (error) {
      if (!isPassing(error) || keys.STRICT.read(props)) throw error;
      // A busy one is mostly still being closed by the node of another profile.
      log[codeOf(error) === 'EBUSY' ? 'info' : 'warn'](
        `${messageOf(error)}; it is tried again when it is needed`,
      );
    }
  }

  get facts(): DictInit {
    return this.#found?.facts ?? {};
  }

  /** Throws unless the PCM has been looked at, or can be now. */
  insist(): void {
    this.#found ??= probe(this.#props, this.#captures);
  }

  /** Whether it is a sink that can take compressed audio. */
  get isDigital(): boolean {
    return this.#offer.carriers !== undefined;
  }

  /** @param only the one rate that the card allows at present */
  formats(only?: number, codecs: readonly Codec[] = []): ObjectPod[] {
    const { format, positions, rates, carriers } = this.#offer;
    const isFixed = only !== undefined && rates.includes(only);
    const encoded = codecs.flatMap((codec) => {
      const usable = carriers
        ?.get(codec)
        ?.filter((rate) => !isFixed || encodedFormat(codec, rate).rate === only);
      return usable?.length ? withRates({ codec }, usable) : [];
    });
    return [withRates({ format, positions }, isFixed ? [only] : rates), ...encoded];
  }

  get #offer(): Offer {
    return this.#found ?? guess(this.#props, this.#captures);
  }
}

/** Without rates, any will do. */
function withRates(format: Partial<AudioFormat>, rates: readonly number[]): ObjectPod {
  const [best, ...others] = rates.map(pod.int);
  const fixed = audioFormatToPod(format, ParamId.EnumFormat);
  const rate = best && others.length > 0 ? pod.oneOf(best, [best, ...others]) : best;
  return rate ? pod.withValues(fixed, { [FormatKey.rate]: rate }) : fixed;
}
