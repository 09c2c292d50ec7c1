import { filterPod, fixatePod, isEncoded, mediaTypeOf, type ObjectPod, ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** One end of a link. */
export interface FormatEnd {
  readonly label: string;
  readonly format: ObjectPod | undefined;
  /** Best first. */
  readonly offers: readonly ObjectPod[];
  readonly isInUse: boolean;
  /** The far ends of all its links. */
  readonly peers: readonly FormatEnd[];
}

export interface FormatChoice<Port> {
  readonly format: ObjectPod;
  /** The ports that must give up the format they have. */
  readonly changing: readonly Port[];
}

/** Pairs that are tried, so that two long lists cannot keep the daemon busy. */
const MAX_TRIES = 16_384;

/** Finds a format for a link. A port keeps the one it has if it can, and must while its node runs. */
export function chooseFormat<Port extends FormatEnd>(output: Port, input: Port): FormatChoice<Port> {
  const free = [input, output].filter((port) => port.format && !port.isInUse);
  const attempts = [[], ...free.map((port) => [port]), ...(free.length > 1 ? [[output, input]] : [])];
  for (const changing of attempts) {
    const candidates = (port: Port, other: Port): readonly ObjectPod[] | undefined =>
      changing.includes(port) ? alternatives(port, other) : port.format ? [port.format] : port.offers;
    const [from, to] = [candidates(output, input), candidates(input, output)];
    const [common] = from && to ? intersections(from, to) : [];
    if (!common) continue;
    if (isEncoded(common)) checkExclusive(output, input);
    return { format: fixatePod(common, ParamId.Format), changing };
  }
  const describe = (port: Port): string => `${port.label} (${mediaTypeOf(port.format ?? port.offers[0])})`;
  throw new SystemError('EINVAL', `no common format for ${describe(output)} and ${describe(input)}`);
}

/** Compressed audio can neither be summed, nor be fitted to the clock of a second device. */
function checkExclusive(output: FormatEnd, input: FormatEnd): void {
  for (const [port, newcomer] of [
    [input, output],
    [output, input],
  ] as const) {
    const other = port.peers.find((peer) => peer !== newcomer && peer.format);
    if (other)
      throw new SystemError(
        'EBUSY',
        `compressed audio cannot be shared, and ${port.label} is linked to ${other.label}`,
      );
  }
}

/**
 * The formats that a port could change to, or undefined for none. Its other peers must be able to follow: else their
 * links would change it back, for ever.
 */
function alternatives(port: FormatEnd, newcomer: FormatEnd): readonly ObjectPod[] | undefined {
  let formats = port.offers;
  const budget = { tries: MAX_TRIES };
  for (const peer of port.peers) {
    if (peer === newcomer || !peer.format) continue;
    formats = [...intersections(peer.isInUse ? [peer.format] : peer.offers, formats, budget)];
    if (formats.length === 0) return undefined;
  }
  return formats;
}

/**
 * What both lists allow, in the order of `filters` and with the defaults of `params`. An empty list allows
 * anything.
 */
export function* intersections(
  params: readonly ObjectPod[],
  filters: readonly ObjectPod[],
  budget: { tries: number } = { tries: MAX_TRIES },
): Generator<ObjectPod> {
  if (params.length === 0 || filters.length === 0) yield* [...params, ...filters];
  for (const filter of filters) {
    for (const param of params) {
      if (--budget.tries < 0) return;
      const common = filterPod(param, filter);
      if (common) yield common;
    }
  }
}
