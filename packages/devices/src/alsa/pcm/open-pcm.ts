// Opens a PCM as a node's properties ask. Control thread only.
import { Pcm } from '@pipeloom/alsa-native';
import { sampleSize, silenceByte } from '@pipeloom/dsp';
import { type AudioFormat, type Dict, dictOf } from '@pipeloom/spa';
import { Mapping, SystemError } from '@pipeloom/sys-native';
import { ALSA_FORMATS } from '../formats.js';
import { openUcmPcm } from '../ucm/card-files.js';
import { cardOfName } from '../ucm/identifiers.js';
import { OPEN_UCM } from '../ucm/keys.js';
import { followChannelMap } from './channel-map.js';
import { withServerHidden } from './hide-server.js';
import { nonAudioPath } from './digital.js';
import * as keys from './keys.js';
import type { CardSetup } from './messages.js';

/** Timers pace the cycles, so a period only sets how often the card interrupts. */
const USUAL_PERIOD = 1024;
const BATCH_PERIOD = 256;

export interface PcmRequest {
  readonly props: Dict;
  readonly captures: boolean;
  readonly format: AudioFormat;
  /** The most frames in a cycle. */
  readonly maxFrames: number;
}

/** Ready for the data thread, which must have let go of it before `close`. */
export interface ReadyPcm {
  readonly setup: CardSetup;
  close(): void;
}

export function openPcm(props: Dict, captures: boolean): Pcm {
  const [path, mayMap] = [keys.PATH.read(props) ?? '', !keys.DISABLE_MMAP.read(props)];
  // A card's port does all of its volume. On any other PCM, a softvol may be what keeps it as quiet as was chosen.
  const open = (): Pcm => new Pcm(path, captures, mayMap, !props.has('card.profile.device'));
  if (!OPEN_UCM.read(props)) return keys.STRICT.read(props) ? withServerHidden(open) : open();
  const card = keys.CARD_OF_PCM.read(props) ?? cardOfName(path);
  if (card === undefined)
    throw new SystemError(
      'EINVAL',
      `${OPEN_UCM.name} needs ${keys.CARD_OF_PCM.name}, as ${path} names no card`,
    );
  return openUcmPcm(card, path, captures, mayMap);
}

export function readyPcm(request: PcmRequest): ReadyPcm {
  const { props, format, captures } = request;
  const path = format.codec && nonAudioPath(keys.PATH.read(props) ?? '', format.rate);
  const pcm = openPcm(path ? dictOf(props, { [keys.PATH.name]: path }) : props, captures);
  try {
    const setup = configure(pcm, request);
    const samples = Mapping.allocate(setup.buffer * setup.frameBytes);
    return {
      setup: { ...setup, samples: samples.address },
      close: () => [pcm, samples].forEach((part) => part.close()),
    };
  } catch (error) {
    pcm.close();
    throw error;
  }
}

function configure(pcm: Pcm, request: PcmRequest): Omit<CardSetup, 'samples'> {
  const { props, captures, maxFrames } = request;
  const { format, rate, positions, codec } = request.format;
  const [periodSize, asked] = [keys.PERIOD_SIZE.read(props), keys.HEADROOM.read(props) ?? 0];
  const frameBytes = sampleSize(format) * positions.length;
  const withPeriod = (period: number): ReturnType<Pcm['configure']> =>
    pcm.configure({ format: ALSA_FORMATS.get(format), channels: positions.length, rate }, frameBytes, {
      period,
      buffer: (keys.PERIOD_COUNT.read(props) ?? 0) * period || 4 * maxFrames + asked,
    });
  let granted = withPeriod(periodSize || USUAL_PERIOD);
  const isBatch = granted.isBatch && !keys.DISABLE_BATCH.read(props);
  if (isBatch && !periodSize) granted = withPeriod(BATCH_PERIOD);
  const { period, buffer } = granted;
  const timestamps = keys.TIMESTAMPS.read(props);
  if (timestamps) pcm.enableTimestamps();
  return {
    handle: pcm.handle,
    captures,
    rate,
    frameBytes,
    silence: silenceByte(format),
    period,
    buffer,
    interruptFd: keys.DISABLE_TIMER.read(props) ? pcm.descriptor() : undefined,
    timestamps,
    startDelay: keys.START_DELAY.read(props),
    reorders: !codec && followChannelMap(pcm, props, captures, positions),
    headroom: Math.min(asked + (isBatch ? period : 0), buffer >> 1),
  };
}
