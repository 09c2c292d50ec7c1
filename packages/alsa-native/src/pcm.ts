import { alsa, alsaChecked } from './library.js';

/** What is left out may be anything. */
export interface PcmShape {
  /** alsa-lib's name, such as S16_LE. */
  readonly format?: string | undefined;
  readonly channels?: number | undefined;
  readonly rate?: number | undefined;
}

/** In frames. */
export interface PcmSizes {
  readonly period: number;
  readonly buffer: number;
}

export interface PcmIdentity {
  /** Undefined for a plugin that ends in no card. */
  readonly card: number | undefined;
  readonly device: number;
  readonly subdevice: number;
  readonly class: string | undefined;
  readonly subclass: string | undefined;
  readonly id: string;
  readonly name: string;
  readonly subdeviceName: string;
}

export const PCM_CLASSES: readonly string[] = ['generic', 'multi', 'modem', 'digitizer'];
export const PCM_SUBCLASSES: readonly string[] = ['generic-mix', 'multi-mix'];

/** An open PCM with interleaved samples. Control thread only: the data thread gets `handle`. */
export class Pcm {
  readonly handle: number;
  readonly #name: string;
  readonly #mmap: number;
  #isOpen = true;

  /**
   * @param name any that alsa-lib knows, such as `hw:0` or one from .asoundrc
   * @param softvol whether the samples pass the softvol plugins on the way
   */
  constructor(name: string, captures: boolean, mayMap: boolean = true, softvol: boolean = false) {
    this.#name = name;
    this.handle = alsaChecked(
      alsa().openPcm(name, Number(captures), Number(softvol)),
      `open the PCM ${name}`,
    );
    this.#mmap = Number(mayMap && alsa().test(this.handle, 1, '', 0, 0) >= 0);
  }

  /** The card's number for the PCM that this one ends in. Undefined if it ends in no card. */
  device(): number | undefined {
    const identity = this.identity();
    return identity?.card === undefined ? undefined : identity.device;
  }

  supports({ format = '', channels = 0, rate = 0 }: PcmShape): boolean {
    return alsa().test(this.handle, this.#mmap, format, channels, rate) >= 0;
  }

  /** Returns the sizes that were granted, and whether the position moves only by whole periods. */
  configure(
    { format = '', channels = 0, rate = 0 }: PcmShape,
    frameBytes: number,
    wanted: PcmSizes,
  ): PcmSizes & { isBatch: boolean } {
    const sizes = Int32Array.of(wanted.period, wanted.buffer, 0);
    const result = alsa().configure(this.handle, this.#mmap, format, channels, rate, frameBytes, sizes);
    alsaChecked(result, `set ${this.#name} to ${channels} channels of ${format} at ${rate} Hz`);
    const [period = 0, buffer = 0, batch] = sizes;
    return { period, buffer, isBatch: batch !== 0 };
  }

  /** Undefined where a plugin does not tell. */
  identity(): PcmIdentity | undefined {
    const row = alsa().pcmIdentity(this.handle);
    if (typeof row === 'number') return undefined;
    const [card, device, subdevice, kind, subkind, id, name, subdeviceName] = row;
    const numbers = { card: card < 0 ? undefined : card, device, subdevice };
    return {
      ...numbers,
      class: PCM_CLASSES[kind],
      subclass: PCM_SUBCLASSES[subkind],
      id,
      name,
      subdeviceName,
    };
  }

  /** All that it can have, in alsa-lib's names for channels, such as FL. */
  channelMaps(): string[][] {
    return alsa().channelMaps(this.handle).map(namesIn);
  }

  /** The one that it has after `configure`. Empty if it does not tell. */
  channelMap(): string[] {
    return namesIn(alsa().channelMap(this.handle));
  }

  /** Call it after `configure`. Most cards refuse, and `channelMap` tells. */
  askForChannelMap(names: readonly string[]): void {
    alsa().setChannelMap(this.handle, names.join(' '));
    alsa().takeComplaint();
  }

  /** Call it after `configure`. For `PcmCalls.reorder`: the channel from which each is taken. */
  setOrder(order: readonly number[]): void {
    alsaChecked(
      alsa().setOrder(this.handle, Uint8Array.from(order)),
      `reorder the channels of ${this.#name}`,
    );
  }

  /** Call it after `configure`. */
  enableTimestamps(): void {
    alsaChecked(alsa().enableTimestamps(this.handle), `get timestamps from ${this.#name}`);
  }

  /** A descriptor that wakes at the end of each period. The PCM owns it. Throws ENOTSUP for a plugin. */
  descriptor(): number {
    return alsaChecked(
      alsa().pcmDescriptor(this.handle),
      `wait for interrupts of ${this.#name}, which must be a hw PCM`,
    );
  }

  close(): void {
    if (this.#isOpen) alsa().closePcm(this.handle);
    this.#isOpen = false;
  }
}

/** A name may end in a remark such as `[INV]`. */
function namesIn(text: string): string[] {
  return text.replaceAll(/\[\w*\]/g, '').match(/\S+/g) ?? [];
}
