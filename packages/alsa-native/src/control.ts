import { describeResult, SystemError } from '@pipeloom/sys-native';
import { alsa, alsaChecked } from './library.js';

export interface CardIdentity {
  readonly id: string;
  readonly driver: string;
  readonly name: string;
  readonly longName: string;
}

export interface CardPcm {
  readonly device: number;
  readonly captures: boolean;
  readonly name: string;
}

/** A volume, a switch or a jack. */
export interface Element {
  readonly id: number;
  /** Such as `Master Playback Volume`. */
  readonly name: string;
  readonly count: number;
  readonly min: number;
  readonly max: number;
}

/** The mixer and the description of one card. Control thread only. */
export class CardControl {
  readonly identity: CardIdentity;
  readonly pcms: readonly CardPcm[];
  readonly elements: readonly Element[];
  readonly #handle: number;
  #isOpen = true;

  /** @param name such as `hw:0` */
  constructor(name: string) {
    const handle = (this.#handle = alsaChecked(alsa().openControl(name), `open the card ${name}`));
    const identity = alsa().identity(handle);
    if (typeof identity === 'number') {
      this.close();
      throw SystemError.fromResult(identity, `cannot read the card ${name}: ${describeResult(identity)}`);
    }
    this.identity = { id: identity[0], driver: identity[1], name: identity[2], longName: identity[3] };
    this.pcms = alsa()
      .pcms(handle)
      .map(([device, capture, label]) => ({ device, captures: capture !== 0, name: label }));
    this.elements = alsa()
      .elements(handle)
      .map(([id, label, count, min, max]) => ({ id, name: label, count, min, max }));
  }

  /** It is readable after any element has changed, also by this program. Stop watching it before `close`. */
  descriptor(): number {
    return alsaChecked(alsa().descriptor(this.#handle), 'watch the card');
  }

  /** Empties the descriptor. Returns false if the card has gone. */
  drainEvents(): boolean {
    return alsa().drainEvents(this.#handle) >= 0;
  }

  read({ id, count, name }: Element): number[] {
    const values = new Int32Array(count);
    alsaChecked(alsa().read(this.#handle, id, values), `read ${name}`);
    return [...values];
  }

  /** The last value is repeated for further channels. */
  write({ id, count, name }: Element, values: readonly number[]): void {
    const all = Int32Array.from({ length: count }, (_, at) => values[at] ?? values.at(-1) ?? 0);
    alsaChecked(alsa().write(this.#handle, id, all), `set ${name}`);
  }

  /** Undefined where the element has no scale. A step that mutes is about -100,000 dB. */
  decibelsOf({ id }: Element, step: number): number | undefined {
    const centibels = alsa().toCentibels(this.#handle, id, step);
    return centibels === undefined ? undefined : centibels / 100;
  }

  /** The lowest step that is at least this loud, or else the highest. */
  stepFor({ id, min, max }: Element, decibels: number): number {
    if (decibels < -1000) return min;
    return Math.min(
      Math.max(alsa().fromCentibels(this.#handle, id, Math.round(decibels * 100)) ?? max, min),
      max,
    );
  }

  close(): void {
    if (this.#isOpen) alsa().closeControl(this.#handle);
    this.#isOpen = false;
  }
}
