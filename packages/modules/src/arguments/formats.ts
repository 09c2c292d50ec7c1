// The format that a node's properties ask for.
import { isPlanar } from '@pipeloom/dsp';
import {
  type AudioFormat,
  audioFormatFromProps,
  type ChannelPosition,
  defaultPositions,
  type Dict,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

export function positionsOf(
  props: Dict,
  usual: readonly ChannelPosition[] = ['FL', 'FR'],
): readonly ChannelPosition[] {
  const positions = audioFormatFromProps(props).positions ?? usual;
  if (positions.some((position) => position !== 'UNK')) return positions;
  return positions.length === usual.length ? usual : defaultPositions(positions.length);
}

/** The interleaved format in which a tunnel carries sound. */
export function wireFormatOf(props: Dict): AudioFormat {
  const { format = 'S16LE', rate = 48000 } = audioFormatFromProps(props);
  if (isPlanar(format)) throw new SystemError('EINVAL', `audio.format must be interleaved, not ${format}`);
  return { format, rate, positions: positionsOf(props) };
}
