// The properties that ask for an audio format.
import { MAX_CHANNELS } from '../constants/media.js';
import type { Dict } from '../dict.js';
import { declareKey } from '../keys/declare.js';
import * as kind from '../keys/kinds.js';
import type { AudioFormat } from './audio-format.js';
import { defaultPositions } from './channels.js';

const FORMAT = declareKey('object', 'audio.format', kind.sampleFormat);
/** For this and the channels, 0 leaves the choice open. */
const RATE = declareKey('object', 'audio.rate', kind.integer(0, 1_536_000));
const CHANNELS = declareKey('object', 'audio.channels', kind.clamped(kind.integer(0, MAX_CHANNELS)));
const POSITION = declareKey('object', 'audio.position', kind.positions);

/** What `audio.format`, `audio.rate`, `audio.channels` and `audio.position` tell. The channel count wins. */
export function audioFormatFromProps(props: Dict): Partial<AudioFormat> {
  const format = FORMAT.read(props);
  const rate = RATE.read(props) ?? 0;
  const named = POSITION.read(props) ?? [];
  const channels = CHANNELS.read(props) || Math.min(named.length, MAX_CHANNELS);
  return {
    ...(format && { format }),
    ...(rate > 0 && { rate }),
    ...(channels > 0 && {
      positions: named.length >= channels ? named.slice(0, channels) : defaultPositions(channels),
    }),
  };
}
