// The level at a socket, from the trace and the card's wiring alone. Nothing here uses alsa-lib or our own mixer code.
import type { ControlFacts } from '../../src/alsa/report/facts.js';
import { type ControlKey, type ControlValue, keyOf, type Socket, valuesFor } from './model.js';
import type { TraceEvent } from './trace.js';

/** One block at a socket. Levels are in dB of full scale, and -Infinity for silence. */
export interface Level {
  readonly time: number;
  readonly end: number;
  /** The peak of its loudest channel, behind the mixer at its loudest during the block. */
  readonly decibels: number;
  /** The same for each of the socket's channels. */
  readonly channels: readonly number[];
  /** True for a socket without a jack. */
  readonly isPlugged: boolean;
}

const TLV = { container: 0, scale: 1, linear: 2, range: 3, minMax: 4, minMaxMute: 5 };
const decibelsOf = (amplitude: number) => 20 * Math.log10(amplitude);

function levelOfStep(tlv: readonly number[], min: number, max: number, step: number): number {
  const [type, , first = 0, second = 0] = tlv;
  const part = max > min ? (step - min) / (max - min) : 1;
  if (type === TLV.container) return levelOfStep(tlv.slice(2), min, max, step);
  if (type === TLV.scale)
    return step === min && second & 0x10000 ? -Infinity : (first + (step - min) * (second & 0xffff)) / 100;
  if (type === TLV.minMaxMute && step === min) return -Infinity;
  if (type === TLV.minMax || type === TLV.minMaxMute) return (first + part * (second - first)) / 100;
  if (type === TLV.linear)
    return decibelsOf((1 - part) * 10 ** (first / 2000) + part * 10 ** (second / 2000));
  for (let at = 2; type === TLV.range && at < tlv.length; at += 6) {
    const [from = 0, to = 0] = tlv.slice(at);
    if (step <= to) return levelOfStep(tlv.slice(at + 2), from, to, step);
  }
  throw new Error(`cannot read the scale ${tlv.join()}`);
}

/** Of a switch or a volume. One without a scale counts as linear in amplitude, with 0 dB at the top. */
export function gainOfStep({ tlv, min, max }: ControlFacts, step: number): number {
  return tlv ? levelOfStep(tlv, min, max, step) : decibelsOf((step - min) / (max - min));
}

/** A mixer at one moment. */
export class MixerState {
  readonly #controls: Map<ControlKey, ControlFacts>;

  constructor(controls: readonly ControlFacts[]) {
    this.#controls = new Map(controls.map((control) => [keyOf(control), control]));
  }

  get(key: ControlKey): ControlFacts {
    const control = this.#controls.get(key);
    if (!control) throw new Error(`the card has no control ${key}`);
    return control;
  }

  set(key: ControlKey, values: readonly number[]): void {
    this.#controls.set(key, { ...this.get(key), values });
  }

  /** In dB, for the socket's channel at this place. */
  gain({ through, channels, when = {}, unless }: Socket, place: number): number {
    if (!this.#holds(when) || (unless && this.#holds(unless))) return -Infinity;
    // A control with more values than the socket has channels serves the whole PCM.
    const placeIn = ({ length }: readonly number[]) =>
      channels && length > channels.length ? Number(channels[place]) : place;
    return through
      .map((key) => this.get(key))
      .reduce(
        (sum, each) => sum + gainOfStep(each, Number(each.values[placeIn(each.values) % each.values.length])),
        0,
      );
  }

  #holds(conditions: Readonly<Record<ControlKey, ControlValue>>): boolean {
    return Object.entries(conditions).every(
      ([key, value]) => this.get(key).values.join() === valuesFor(this.get(key), value).join(),
    );
  }
}

/** @param events in the order of time, from the writes that give each control its first values */
export function levelsAt(
  socket: Socket,
  controls: readonly ControlFacts[],
  events: readonly TraceEvent[],
): Level[] {
  const mixer = new MixerState(controls);
  const levels: Level[] = [];
  let peaks: number[] = [];
  const measure = () => peaks.map((peak, place) => peak + mixer.gain(socket, place));
  for (const event of events) {
    if (event.kind === 'write') {
      mixer.set(event.control, event.values);
      const last = levels.at(-1);
      if (!last || event.time >= last.end) continue;
      const channels = measure().map((level, place) => Math.max(level, Number(last.channels[place])));
      levels[levels.length - 1] = { ...last, channels, decibels: Math.max(...channels) };
    } else if (
      event.kind === 'block' &&
      event.device === socket.pcm &&
      event.captures === !!socket.captures
    ) {
      const picked = socket.channels?.map((channel) => Number(event.peaks[channel % event.peaks.length]));
      peaks = (picked ?? event.peaks).map(decibelsOf);
      const channels = measure();
      const isPlugged = !socket.jack || mixer.get(socket.jack).values[0] === 1;
      levels.push({ time: event.time, end: event.end, decibels: Math.max(...channels), channels, isPlugged });
    }
  }
  return levels;
}
