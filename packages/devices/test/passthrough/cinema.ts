// A desktop with loudspeakers on one card and a receiver on the HDMI output of another, which has analog
// sockets too, and films to play there.
import { readFileSync } from 'node:fs';
import { expect } from '@jest/globals';
import { type Codec, encodedFormat, Iec958Codec } from '@pipeloom/spa';
import { type Child, compileProbe, Desk, type Environment, until } from '@pipeloom/testkit';
import { hdmi } from '../mock-card/cards/hda-parts.js';
import { type CardModel, DESKTOP, MockCard, now, type Screen } from '../mock-card/index.js';

export const SPEAKERS = 'alsa_output.0.analog-stereo';
export const RECEIVER = 'alsa_output.1.hdmi-stereo';
export const SCREEN: Screen = { name: 'Receiver', channels: 8, codecs: ['AC3', 'EAC3'] };
const HDMI_PCM = 3;

const OUTPUT = hdmi(HDMI_PCM);
const WITH_HDMI: CardModel = {
  identity: { ...DESKTOP.identity, id: 'Second' },
  parents: [],
  pcms: [...DESKTOP.pcms.filter(({ device }) => device === 0), ...OUTPUT.pcms],
  controls: [...DESKTOP.controls.filter(({ name }) => !/IEC958|SPDIF/.test(name)), ...OUTPUT.controls],
  sockets: { lineOut: DESKTOP.sockets.lineOut, ...OUTPUT.sockets },
};

/** ffmpeg's encoder, and Pulse's name. */
const NAMES: Partial<Record<Codec, readonly [string, string]>> = {
  AC3: ['ac3', 'ac3'],
  EAC3: ['eac3', 'eac3'],
  DTS: ['dca', 'dts'],
  MPEG: ['mp2', 'mpeg'],
  'MPEG2-AAC': ['aac', 'mpeg2-aac'],
  TrueHD: ['truehd', 'truehd'],
};

export interface Film {
  readonly codec: Codec;
  /** As a player names it. */
  readonly rate: number;
  /** The sound alone, and as `ffmpeg -f spdif` wraps it. */
  readonly source: string;
  readonly path: string;
  readonly bytes: Buffer;
}

export type Api = 'pulse' | 'pipewire';

export class Cinema extends Desk {
  analog!: MockCard;
  digital!: MockCard;
  #films = 0;
  #mark = { time: 0, bytes: 0 };

  /** Gives the variables for a server. */
  async plugCardsIn(): Promise<Environment> {
    this.analog = await MockCard.plugInto(this, { ...DESKTOP, parents: [] });
    this.digital = await MockCard.plugInto(this, WITH_HDMI);
    for (const card of [this.analog, this.digital]) card.setPlugged('lineOut', true);
    this.digital.setPlugged('hdmi', true, SCREEN);
    return this.analog.env;
  }

  /** Noise, so that no two bursts are alike. */
  async film(codec: Codec, rate: number, seconds: number): Promise<Film> {
    const [source, path] = ['mka', 'spdif'].map((end) => this.path(`film-${++this.#films}.${end}`));
    const input = ['-f', 'lavfi', '-i', `anoisesrc=r=${rate}:d=${seconds}:a=0.1:seed=${this.#films}`];
    const coding = ['-ac', '2', '-strict', '-2', '-c:a', String(NAMES[codec]?.[0])];
    const wrapping = ['-f', 'spdif', path];
    const ffmpeg = (...args: string[]) => this.debian('ffmpeg', '-v', 'error', ...args);
    if (codec === 'MPEG2-AAC') {
      // Its bursts hold ADTS frames, which only a muxer makes.
      await ffmpeg(...input, ...coding, '-f', 'adts', source);
      await ffmpeg('-f', 'aac', '-i', source, '-c:a', 'copy', ...wrapping);
    } else await ffmpeg(...input, ...coding, source, ...coding, ...wrapping);
    return { codec, rate: codec === 'TrueHD' ? 192_000 : rate, source, path, bytes: readFileSync(path) };
  }

  /** @param more `pcm` makes the player offer that too */
  async play(api: Api, { codec, rate, path }: Film, ...more: string[]): Promise<Child> {
    const program = await compileProbe(new URL(`${api}-player.c`, import.meta.url), [api]);
    const channels = encodedFormat(codec, rate).positions.length;
    const format =
      api === 'pulse'
        ? [`${NAMES[codec]?.[1]}-iec61937, format.rate = "${rate}" format.channels = "${channels}"`]
        : [Iec958Codec[codec], rate, 2 * channels].map(String);
    return this.spawn(program, [path, ...format, ...more]);
  }

  /** What follows counts from here. */
  mark(): void {
    this.#mark = { time: now(), bytes: this.digital.playedBytes(HDMI_PCM).length };
  }

  received(): Buffer {
    return this.digital.playedBytes(HDMI_PCM).subarray(this.#mark.bytes);
  }

  /** Waits for the end of `bytes`, and expects all of them, with nothing but zeros around. */
  async expectWhole(bytes: Buffer): Promise<void> {
    const sound = withoutZeros(bytes);
    await until('the last burst', () => withoutZeros(this.received()).length >= sound.length);
    const got = withoutZeros(this.received());
    expect([got.length, got.equals(sound)]).toEqual([sound.length, true]);
  }

  async awaitBurst(): Promise<void> {
    await until('a burst', () => this.received().includes(PREAMBLE));
  }

  /** Of the HDMI PCM: its format, and the first and the fourth byte of its channel status. */
  signal(): unknown {
    const prepared = this.digital
      .trace()
      .filter((event) => event.kind === 'prepare')
      .findLast(({ device }) => device === HDMI_PCM);
    const [kind, , , rateCode] = this.digital.get('IEC958 Playback Default');
    return { rate: prepared?.rate, channels: prepared?.channels, isAudio: (kind & 2) === 0, rateCode };
  }

  /** No analog socket has played anything, and the receiver has had nothing loud while it was told to expect PCM. */
  expectNoNoise(): void {
    const { time } = this.#mark;
    const isSound = (peak: number) => peak > 0;
    const heard = this.analog.trace(time).filter((it) => it.kind === 'block' && it.peaks.some(isSound));
    let isAudio = true;
    for (const event of this.digital.trace()) {
      if (event.kind === 'write' && event.control === 'IEC958 Playback Default')
        isAudio = (event.values[0] & 2) === 0;
      if (event.kind !== 'block' || event.time < time) continue;
      const isHdmi = event.device === HDMI_PCM;
      if (event.peaks.some((peak) => (isHdmi ? isAudio && peak > 0.55 : isSound(peak)))) heard.push(event);
    }
    expect(heard).toEqual([]);
  }
}

/** Each burst starts with it. Its second word is 0.61 of full scale. */
export const PREAMBLE: Buffer = Buffer.from('72f81f4e', 'hex');

function withoutZeros(bytes: Buffer): Buffer {
  const isSet = (byte: number) => byte !== 0;
  return bytes.subarray(Math.max(0, bytes.findIndex(isSet)), bytes.findLastIndex(isSet) + 1);
}
