import { filterPod, fixatePod, mediaTypeOf, type ObjectPod, ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** One end of a link. */
export interface FormatEnd {
  readonly label: string;
  readonly format: ObjectPod | undefined;
  /** Best first. */
  readonly offers: readonly ObjectPod[];
  readonly isInUse: boolean;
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
  const free = [output, input].filter((port) => port.format && !port.isInUse);
  for (const changing of [[], free]) {
    const candidates = (port: Port): readonly ObjectPod[] =>
      port.format && !changing.includes(port) ? [port.format] : port.offers;
    const [common] = intersections(candidates(output), candidates(input));
    if (common) return { format: fixatePod(common, ParamId.Format), changing };
  }
  const describe = (port: Port): string => `${port.label} (${mediaTypeOf(port.format ?? port.offers[0])})`;
  throw new SystemError('EINVAL', `no common format for ${describe(output)} and ${describe(input)}`);
}

/**
 * What both lists allow, in the order of `filters` and with the defaults of `params`. An empty list allows
 * anything.
 */
export function* intersections(
  params: readonly ObjectPod[],
  filters: readonly ObjectPod[],
): Generator<ObjectPod> {
  if (params.length === 0 || filters.length === 0) yield* [...params, ...filters];
  let tries = 0;
  for (const filter of filters) {
    for (const param of params) {
      if (++tries > MAX_TRIES) return;
      const common = filterPod(param, filter);
      if (common) yield common;
    }
  }
}
