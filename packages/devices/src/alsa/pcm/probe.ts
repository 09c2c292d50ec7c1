// What a PCM offers, and says of itself. Control thread only.
import type { Pcm } from '@pipeloom/alsa-native';
import { type AudioFormat, type Dict, type DictInit, MAX_CHANNELS } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { ALSA_FORMATS, askedFormat, RATES } from '../formats.js';
import { positionsFor } from './channel-map.js';
import { carrierRates, type CarrierRates, isDigitalPcm } from './digital.js';
import * as keys from './keys.js';
import { factsOf } from './node-props.js';
import { openPcm } from './open-pcm.js';

/** One layout and sample format, and every rate that goes with them. */
export interface Offer extends Omit<AudioFormat, 'rate'> {
  /** Best first. Empty for any. */
  readonly rates: readonly number[];
  /** For an S/PDIF or HDMI sink. */
  readonly carriers: CarrierRates | undefined;
  /** Properties for the node. */
  readonly facts: DictInit;
}

/** Opens the PCM for a moment, or throws. */
export function probe(props: Dict, captures: boolean): Offer {
  const pcm = openPcm(props, captures);
  try {
    const found = firstFormat(pcm, props);
    return {
      ...found,
      carriers: carriersOf(pcm, props, captures),
      facts: factsOf(pcm.identity(), found.format),
    };
  } finally {
    pcm.close();
  }
}

/** Stands in for a PCM that cannot be looked at yet. */
export function guess(props: Dict, captures: boolean): Offer {
  const { format = 'S16LE', positions = ['FL', 'FR'] } = askedFormat(props);
  return {
    format,
    positions,
    rates: askedRates(props),
    carriers: carriersOf(undefined, props, captures),
    facts: {},
  };
}

function carriersOf(pcm: Pcm | undefined, props: Dict, captures: boolean): CarrierRates | undefined {
  return !captures && isDigitalPcm(keys.PATH.read(props) ?? '')
    ? carrierRates(pcm, askedRates(props))
    : undefined;
}

function askedRates(props: Dict): number[] {
  const { rate } = askedFormat(props);
  const allowed = new Set(keys.ALLOWED_RATES.read(props));
  return rate ? [rate] : [...new Set([...RATES.filter((usual) => allowed.has(usual)), ...allowed])];
}

function firstFormat(pcm: Pcm, props: Dict): Omit<Offer, 'facts' | 'carriers'> {
  const asked = askedFormat(props);
  const allowed = askedRates(props);
  const counts = asked.positions
    ? [asked.positions.length]
    : [2, ...Array.from({ length: MAX_CHANNELS }, (_, index) => index + 1)];
  for (const channels of counts.filter((count) => pcm.supports({ channels: count }))) {
    for (const [format, name] of ALSA_FORMATS) {
      if (format !== (asked.format ?? format)) continue;
      const rates = (allowed.length > 0 ? allowed : RATES).filter((rate) =>
        pcm.supports({ format: name, channels, rate }),
      );
      if (rates.length > 0) return { format, rates, positions: positionsFor(pcm, props, channels) };
    }
  }
  const wish = [
    asked.format,
    allowed.length > 0 && `${allowed.join(' or ')} Hz`,
    asked.positions && `${asked.positions.length} channels`,
  ]
    .filter(Boolean)
    .join(', ');
  const problem = takesOnlySubframes(pcm)
    ? "takes only IEC958 subframes: use the card's hdmi: or iec958: PCM, which makes them"
    : `has no interleaved format${wish && ` with ${wish}`}`;
  throw new SystemError('EINVAL', `the PCM ${keys.PATH.read(props) ?? ''} ${problem}`);
}

function takesOnlySubframes(pcm: Pcm): boolean {
  const takes = (format: string): boolean => pcm.supports({ format });
  return takes('IEC958_SUBFRAME_LE') && ![...ALSA_FORMATS.values()].some(takes);
}
