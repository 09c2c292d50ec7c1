import { logger } from '@pipeloom/context';
import {
  audioFormatToPod,
  type Dict,
  type DictInit,
  FormatKey,
  type ObjectPod,
  ParamId,
  pod,
} from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import * as keys from './keys.js';
import { guess, type Offer, probe } from './probe.js';

const log = logger('spa.alsa');

/** Another program has the PCM, or its file has not got its permissions yet. */
const PASSING = ['EBUSY', 'EAGAIN', 'EACCES', 'EPERM'];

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
      if (!PASSING.includes(codeOf(error) ?? '') || keys.STRICT.read(props)) throw error;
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

  /** @param only the one rate that the card allows at present */
  formats(only?: number): ObjectPod[] {
    const { format, positions, rates } = this.#found ?? guess(this.#props);
    const [best, ...others] = (only !== undefined && rates.includes(only) ? [only] : rates).map(pod.int);
    const fixed = audioFormatToPod({ format, positions }, ParamId.EnumFormat);
    const rate = best && others.length > 0 ? pod.oneOf(best, [best, ...others]) : best;
    return [rate ? pod.withValues(fixed, { [FormatKey.rate]: rate }) : fixed];
  }
}
