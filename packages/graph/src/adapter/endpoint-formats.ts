// The formats that an adapter's endpoint can have, and what its one port offers outside dsp mode.
import { isPlanar, SAMPLE_FORMATS } from '@pipeloom/dsp';
import {
  type AudioFormat,
  audioFormatToPod,
  type Dict,
  encodedFormatFromPod,
  FormatKey,
  isEncoded,
  type ObjectPod,
  ParamId,
  partialAudioFormatFromPod,
  pod,
  podListEquals,
  SampleFormatId,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { chooseFormat, restrictFormats } from './format-choice.js';
import { RESAMPLE_DISABLE } from './settings.js';

export const DEFAULT_FORMAT: AudioFormat = { format: 'F32P', rate: 48000, positions: ['FL', 'FR'] };

export class EndpointFormats {
  readonly #offered: readonly ObjectPod[];
  /** The format of an endpoint that has nothing but compressed audio. */
  readonly #encodedOnly: AudioFormat | undefined;
  /** What is left of the raw formats once a session manager has set one. */
  #allowed: readonly ObjectPod[] | undefined;

  /** The session manager's choice among `earlier` ones holds while the raw formats are the same. */
  constructor(offered: readonly ObjectPod[], earlier?: EndpointFormats) {
    this.#offered = offered;
    if (earlier && podListEquals(rawOf(offered), rawOf(earlier.#offered))) this.#allowed = earlier.#allowed;
    this.#encodedOnly = rawOf(offered).length > 0 ? undefined : encodedFormatFromPod(offered[0]);
  }

  /** Takes a Format param that is set on the node, or its removal. */
  restrict(request: ObjectPod | undefined): void {
    this.#allowed = request && restrictFormats(this.#offered, request);
  }

  /** The endpoint's format for ports in the format `near`. Compressed audio is the same on both sides. */
  choose(near: AudioFormat = DEFAULT_FORMAT): AudioFormat {
    if (near.codec) return near;
    return this.#encodedOnly ?? chooseFormat(this.#allowed ?? this.#offered, near);
  }

  /** Throws for a mode in which compressed audio would be taken for samples. */
  checkMode(mode: string): void {
    if (!this.#encodedOnly || mode === 'none' || mode === 'passthrough') return;
    throw new SystemError(
      'ENOTSUP',
      `compressed audio has no ports in ${mode} mode, only in passthrough mode`,
    );
  }

  /** The EnumFormat params of the port. A peer that has both kinds gets compressed audio. */
  forPort(mode: 'passthrough' | 'convert', props: Dict): ObjectPod[] {
    const encoded = this.#offered.filter(isEncoded);
    if (this.#encodedOnly) return encoded;
    const own = this.choose();
    const format = isPlanar(own.format) ? 'F32LE' : own.format;
    const fixed = audioFormatToPod({ ...own, format }, ParamId.EnumFormat);
    if (mode === 'passthrough') return [...encoded, fixed];
    const interleaved = SAMPLE_FORMATS.filter((name) => !isPlanar(name)).map((name) =>
      pod.id(SampleFormatId[name]),
    );
    return [
      pod.withValues(fixed, {
        [FormatKey.audioFormat]: pod.oneOf(pod.id(SampleFormatId[format]), interleaved),
        [FormatKey.rate]: RESAMPLE_DISABLE.read(props)
          ? pod.int(own.rate)
          : pod.intRange(own.rate, 1, 2 ** 24),
      }),
    ];
  }
}

function rawOf(formats: readonly ObjectPod[]): ObjectPod[] {
  return formats.filter((format) => partialAudioFormatFromPod(format));
}
