// A sound card on the manual clock, in place of alsa-lib. It takes one channel of floats.
import { constants } from 'node:os';
import type { PcmCalls, PcmShape, PcmSizes } from '@pipeloom/alsa-native';
import { arena, SystemError } from '@pipeloom/sys-native';
import { currentTime } from '../../../graph/test/unit/offline.js';

const { EAGAIN, EBADF, EPIPE } = constants.errno;
const ESTRPIPE = 86;

export interface CardModel {
  /** How fast its clock is, in parts per million. */
  readonly ppm?: number;
  /**
   * - exact: it tells where its converter is, in bursts of 8 frames.
   * - batch: it tells only at the end of each period, while the converter runs on.
   * - usb: it takes or brings packets of 5 ms, and two more of them are on their way.
   */
  readonly position?: 'exact' | 'batch' | 'usb';
  readonly rates?: readonly number[];
  /** The most frames in its buffer. */
  readonly buffer?: number;
}

const cards: SimulatedCard[] = [];

export class SimulatedCard {
  readonly handle = cards.push(this) - 1;
  readonly path = `simulated:${this.handle}`;
  /** The code with which it refuses to be opened. */
  refusal: 'EBUSY' | 'EACCES' | 'ENOENT' | undefined;
  /** Gets each sample as it leaves the converter. */
  hear: (sample: number) => void = () => {};
  /** The sample that the converter makes of so many frames since the start. */
  sense: (frame: number) => number = () => 0;
  /** How often it has run dry or over, whether or not its position showed that. */
  xruns = 0;
  starts = 0;
  /** Undefined while it is closed. */
  rate: number | undefined;
  readonly #model: CardModel;
  #state: 'stopped' | 'prepared' | 'running' | 'xrun' | 'suspended' = 'stopped';
  #captures = false;
  #sizes: PcmSizes = { period: 0, buffer: 0 };
  #ring = new Float32Array(0);
  #started = 0n;
  /** Frames since the start: those that the program has moved, and those that the converter has. */
  #moved = 0;
  #converted = 0;

  constructor(model: CardModel = {}) {
    this.#model = model;
  }

  open(captures: boolean): void {
    if (this.refusal)
      throw new SystemError(this.refusal, `cannot open the PCM ${this.path}: ${this.refusal}`);
    this.#captures = captures;
  }

  supports({ format = 'FLOAT_LE', channels = 1, rate }: PcmShape): boolean {
    const { rates = [48000] } = this.#model;
    return format === 'FLOAT_LE' && channels === 1 && (rate === undefined || rates.includes(rate));
  }

  configure({ rate }: PcmShape, wanted: PcmSizes): PcmSizes & { isBatch: boolean } {
    const { position = 'exact', buffer = Infinity } = this.#model;
    this.rate = rate;
    this.#sizes = { period: wanted.period, buffer: Math.min(wanted.buffer, buffer) };
    this.#ring = new Float32Array(2 * this.#sizes.buffer);
    return { ...this.#sizes, isBatch: position !== 'exact' };
  }

  /** As when the system sleeps. */
  suspend(): void {
    this.catchUp();
    this.#state = 'suspended';
  }

  prepare(): number {
    this.#state = 'prepared';
    this.#moved = this.#converted = 0;
    return 0;
  }

  start(): number {
    if (this.#state !== 'prepared') return -EBADF;
    this.#state = 'running';
    this.#started = currentTime();
    this.starts++;
    return 0;
  }

  drop(): number {
    this.catchUp();
    this.#state = 'stopped';
    return 0;
  }

  avail(): number {
    return this.#error() ?? (this.#captures ? 0 : this.#sizes.buffer) + this.#told - this.#moved;
  }

  delay(): number {
    const position = this.#model.position === 'usb' ? this.#elapsed : this.#told;
    return this.#error() ?? (this.#captures ? 1 : -1) * (position - this.#moved) + this.#onTheirWay;
  }

  transfer(address: number, frames: number): number {
    const avail = this.avail();
    if (avail <= 0) return avail || -EAGAIN;
    const [ring, floats, count] = [this.#ring, arena.f32, Math.min(frames, avail)];
    for (let at = address >> 2, end = at + count; at < end; at++, this.#moved++) {
      if (this.#captures) floats[at] = ring[this.#moved % ring.length];
      else ring[this.#moved % ring.length] = floats[at];
    }
    return count;
  }

  /** Lets the converter do what was due by now. */
  catchUp(): void {
    if (this.#state !== 'running') return;
    const [ring, elapsed] = [this.#ring, this.#elapsed];
    const end = this.#captures
      ? elapsed + this.#onTheirWay
      : Math.min(elapsed - this.#onTheirWay, this.#moved);
    for (; this.#converted < end; this.#converted++) {
      if (this.#captures) ring[this.#converted % ring.length] = this.sense(this.#converted);
      else this.hear(ring[this.#converted % ring.length]);
    }
    const reached = this.#model.position === 'usb' ? this.#told : elapsed;
    if (reached - this.#moved <= (this.#captures ? this.#sizes.buffer : 0)) return;
    this.#state = 'xrun';
    this.xruns++;
  }

  #error(): number | undefined {
    this.catchUp();
    return { stopped: -EBADF, xrun: -EPIPE, suspended: -ESTRPIPE, prepared: undefined, running: undefined }[
      this.#state
    ];
  }

  get #step(): number {
    return { exact: 8, batch: this.#sizes.period, usb: 240 }[this.#model.position ?? 'exact'];
  }

  get #onTheirWay(): number {
    return this.#model.position === 'usb' ? 2 * this.#step : 0;
  }

  get #elapsed(): number {
    if (this.#state !== 'running') return 0;
    const seconds = Number(currentTime() - this.#started) / 1e9;
    return Math.floor(seconds * this.rate! * (1 + (this.#model.ppm ?? 0) / 1e6));
  }

  /** The position that the program is told. */
  get #told(): number {
    return this.#elapsed - (this.#elapsed % this.#step);
  }
}

const calls: PcmCalls = {
  prepare: (handle) => cards[handle].prepare(),
  start: (handle) => cards[handle].start(),
  drop: (handle) => cards[handle].drop(),
  avail: (handle) => cards[handle].avail(),
  delay: (handle) => cards[handle].delay(),
  transfer: (handle, address, frames) => cards[handle].transfer(address, frames),
  positionAge: () => -EBADF,
  reorder: () => -EBADF,
};

class Pcm {
  readonly handle: number;
  readonly #card: SimulatedCard;

  constructor(name: string, captures: boolean) {
    this.handle = Number(name.split(':')[1]);
    this.#card = cards[this.handle];
    this.#card.open(captures);
  }

  identity = () => undefined;
  supports = (shape: PcmShape) => this.#card.supports(shape);
  configure = (shape: PcmShape, _bytes: number, sizes: PcmSizes) => this.#card.configure(shape, sizes);
  close = () => void (this.#card.rate = undefined);
}

/** Stands in for the PCMs of the package alsa-native. */
export const simulatedAlsa = { Pcm, pcmCalls: () => calls };
