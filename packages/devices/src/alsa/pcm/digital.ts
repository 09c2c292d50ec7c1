// Compressed audio on S/PDIF and HDMI: which PCMs can carry it, and how a receiver learns that it is no PCM.
import type { Pcm } from '@pipeloom/alsa-native';
import { CODECS, type Codec, encodedFormat } from '@pipeloom/spa';

/** The rates at which a PCM can carry each codec, as a stream names them. Best first. */
export type CarrierRates = ReadonlyMap<Codec, readonly number[]>;

/** The rates of IEC 60958, each with its code in the fourth byte of the channel status. */
// prettier-ignore
const RATE_CODES = new Map([
  [48_000, 0x2], [44_100, 0x0], [32_000, 0x3], [96_000, 0xa], [88_200, 0x8], [192_000, 0xe], [176_400, 0xc],
  [24_000, 0x6], [22_050, 0x4],
]);
const RATE_NOT_NAMED = 0x1;
/** The first byte: consumer format, no PCM, no copyright asserted. */
const NON_AUDIO = 0x06;
/** The second: an original, from a digital coder. */
const ORIGINAL_FROM_CODER = 0x82;

/** Only under these names does alsa-lib set the channel status, without which a receiver would play noise. */
export function isDigitalPcm(path: string): boolean {
  return /^(hdmi|iec958|spdif)(:|$)/.test(path);
}

/** The name under which a digital PCM is opened for compressed audio. Without these arguments it is for PCM again. */
export function nonAudioPath(path: string, rate: number): string {
  const [name, ...rest] = path.split(':');
  const given = rest.join(':');
  const status = [NON_AUDIO, ORIGINAL_FROM_CODER, 0, RATE_CODES.get(rate) ?? RATE_NOT_NAMED];
  const ours = status.map((byte, index) => `AES${index}=${byte}`);
  // alsa-lib takes the arguments as a list or in braces, and of two with one name the later.
  const braced = /^\s*\{(.*)\}\s*$/s.exec(given)?.[1];
  const all =
    braced === undefined ? [given, ...ours].filter(Boolean).join(',') : `{ ${braced} ${ours.join(' ')} }`;
  return `${name ?? ''}:${all}`;
}

/** @param pcm undefined while it cannot be looked at; it is then taken to carry all */
export function carrierRates(pcm: Pcm | undefined, allowed: readonly number[]): CarrierRates {
  const answers = new Map<string, boolean>();
  const carries = (codec: Codec, named: number): boolean => {
    const { rate, positions } = encodedFormat(codec, named);
    const key = `${rate} ${positions.length}`;
    if (allowed.length > 0 && !allowed.includes(rate)) return false;
    if (!answers.has(key))
      answers.set(key, pcm?.supports({ format: 'S16_LE', channels: positions.length, rate }) ?? true);
    return answers.get(key) === true;
  };
  return new Map(
    CODECS.map((codec) => [codec, [...RATE_CODES.keys()].filter((rate) => carries(codec, rate))]),
  );
}
