import { CardControl, forgetCardDefinitions, Mixer } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { Poll } from '@pipeloom/sys-native';
import type { DeviceHost } from '../../seam/device.js';
import type { CardAccess } from '../layout/layout.js';

const log = logger('spa.alsa');

/** Owns the open control and mixers of one card, and tells when any of their elements changes. */
export class CardHardware implements CardAccess {
  readonly number: number;
  readonly control: CardControl;
  /** All that has been explained, each once. */
  readonly reasons: Set<string> = new Set();
  props: Dict = new Map();
  readonly #host: DeviceHost;
  readonly #changed: () => void;
  readonly #mixers = new Map<string, Mixer>();

  constructor(number: number, host: DeviceHost, changed: () => void) {
    this.number = number;
    forgetCardDefinitions();
    this.control = new CardControl(`hw:${number}`);
    this.#host = host;
    this.#changed = changed;
  }

  start(props: Dict): void {
    this.props = props;
    this.#watch(this.control.descriptor(), () => this.control.drainEvents());
  }

  mixer(name: string): Mixer {
    const known = this.#mixers.get(name);
    if (known) return known;
    const mixer = new Mixer(name);
    this.#mixers.set(name, mixer);
    this.#watch(mixer.descriptor(), () => mixer.refresh());
    return mixer;
  }

  explain(reason: string, isWarning: boolean = false): void {
    if (!this.reasons.has(reason)) log[isWarning ? 'warn' : 'info'](`hw:${this.number}: ${reason}`);
    this.reasons.add(reason);
  }

  /** If the card has gone, its descriptors say so next. */
  refresh(): void {
    for (const mixer of this.#mixers.values()) mixer.refresh();
  }

  /** For values that may have changed without an event. */
  reload(): void {
    for (const mixer of this.#mixers.values()) mixer.reload();
  }

  close(): void {
    for (const mixer of this.#mixers.values()) mixer.close();
    this.control.close();
  }

  #watch(descriptor: number, drain: () => boolean): void {
    this.#host.guard.watch(descriptor, Poll.In, (events) => {
      if (drain() && !(events & (Poll.Error | Poll.HangUp))) this.#changed();
      else this.#host.gone();
    });
  }
}
