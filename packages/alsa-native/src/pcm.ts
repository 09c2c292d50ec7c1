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

/** An open PCM with interleaved samples. Control thread only: the data thread gets `handle`. */
export class Pcm {
  readonly handle: number;
  readonly #name: string;
  readonly #mmap: number;
  #isOpen = true;

  /** @param name any that alsa-lib knows, such as `hw:0` or one from .asoundrc */
  constructor(name: string, captures: boolean, mayMap: boolean = true) {
    this.#name = name;
    this.handle = alsaChecked(alsa().openPcm(name, Number(captures)), `open the PCM ${name}`);
    this.#mmap = Number(mayMap && alsa().test(this.handle, 1, '', 0, 0) >= 0);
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
