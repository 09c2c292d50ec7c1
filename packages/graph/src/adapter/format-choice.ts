import {
  type AudioFormat,
  audioFormatFromPod,
  audioFormatToPod,
  defaultPositions,
  filterPod,
  fixatePod,
  type ObjectPod,
  ParamId,
  partialAudioFormatFromPod,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** Picks one of an endpoint's formats. What that leaves open is as close to `wish` as it allows. */
export function chooseFormat(offered: readonly ObjectPod[], wish: AudioFormat): AudioFormat {
  let format = offered.find((candidate) => partialAudioFormatFromPod(candidate));
  if (!format) throw new SystemError('ENOTSUP', 'the node offers no raw audio format');
  const channels = wish.positions.map(() => 'UNK' as const);
  for (const part of [{ rate: wish.rate }, { positions: channels }]) {
    format = filterPod(format, audioFormatToPod(part, format.id)) ?? format;
  }
  const chosen = { ...wish, ...partialAudioFormatFromPod(fixatePod(format, ParamId.Format)) };
  const positioned = chosen.positions.some((position) => position !== 'UNK');
  if (positioned) return chosen;
  const count = chosen.positions.length;
  return { ...chosen, positions: count === wish.positions.length ? wish.positions : defaultPositions(count) };
}

/** Narrows an endpoint's formats to what a session manager asks for in a Format param. */
export function restrictFormats(offered: readonly ObjectPod[], request: ObjectPod): ObjectPod[] {
  // WirePlumber sends a rate of 0 where the node follows the graph's.
  const asked = audioFormatToPod(
    partialAudioFormatFromPod(request) ?? audioFormatFromPod(request),
    ParamId.EnumFormat,
  );
  const matching = offered.flatMap((candidate) => filterPod(candidate, asked) ?? []);
  if (matching.length === 0) throw new SystemError('EINVAL', 'the node does not support this format');
  return matching;
}
