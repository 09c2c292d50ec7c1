import { constants } from 'node:os';
import type { PcmCalls } from '@pipeloom/alsa-native';
import { fill } from '@pipeloom/dsp/render';
import type { CardSetup, FromCard } from './messages.js';

const { EAGAIN, EPIPE } = constants.errno;
/** The system has been suspended. Node has no name for it. */
const ESTRPIPE = 86;
/** A card that is not going after this many restarts in a row has failed. */
const MAX_RESTARTS = 50;

/** The buffer of an open card, as the data thread sees it. It recovers from xruns and from a suspend of the system. */
export class CardBuffer {
  readonly setup: CardSetup;
  readonly #calls: PcmCalls;
  readonly #report: (message: FromCard) => void;
  #running = false;
  #failed = false;
  /** A suspend may have reset the mixer, so the control thread must look first. */
  #held = false;
  #restarts = 0;
  #quantum = 0;
  #graphRate = 0;
  #frames = 0;

  constructor(setup: CardSetup, calls: PcmCalls, report: (message: FromCard) => void) {
    this.setup = setup;
    this.#calls = calls;
    this.#report = report;
  }

  /** The card's frames in a cycle, rounded up. The answer is kept, since a division can allocate. */
  framesIn(quantum: number, graphRate: number): number {
    if (quantum !== this.#quantum || graphRate !== this.#graphRate) {
      this.#quantum = quantum;
      this.#graphRate = graphRate;
      this.#frames = Math.ceil((quantum * this.setup.rate) / Math.max(1, graphRate)) | 0;
    }
    return this.#frames;
  }

  /** The frames that wait to be played or to be read, or -1 while the card is not running. */
  level(): number {
    if (!this.#running) return -1;
    const { handle, buffer, captures } = this.setup;
    const avail = this.#calls.avail(handle);
    if (avail >= 0 && avail <= buffer) {
      this.#restarts = 0;
      return captures ? avail : buffer - avail;
    }
    this.#stumble(avail < 0 ? avail : -EPIPE);
    return -1;
  }

  /** The frames between this node and the converter, or a negative number while that is not known. */
  delay(): number {
    return this.#running ? this.#calls.delay(this.setup.handle) : -1;
  }

  /** How far the card has got beyond the position that `level` has just read. Without timestamps, 0. */
  lead(): number {
    const { handle, rate, period, timestamps } = this.setup;
    return timestamps === true ? Math.max(0, Math.min(this.#calls.positionAge(handle, rate), period)) : 0;
  }

  /** Starts afresh, playback with so much silence. Returns the level, or -1. */
  restart(silence: number): number {
    if (this.#failed || this.#held) return -1;
    const { handle, captures } = this.setup;
    const calls = this.#calls;
    calls.drop(handle);
    let result = calls.prepare(handle);
    if (result >= 0 && !captures) result = this.#writeSilence(silence);
    const level = captures ? 0 : result;
    if (result >= 0) result = calls.start(handle);
    if (result === -ESTRPIPE) {
      this.#stumble(result);
      return -1;
    }
    this.#running = result >= 0;
    this.#failed = ++this.#restarts > MAX_RESTARTS || (result < 0 && result !== -EAGAIN && result !== -EPIPE);
    if (this.#failed) this.#report({ failed: result < 0 ? result : -EPIPE });
    else if (this.#running) this.#report({ delay: Math.max(0, calls.delay(handle) - level) });
    return this.#running ? level : -1;
  }

  /** Drops what is buffered. */
  stop(): void {
    const { handle } = this.setup;
    // Dropping would wipe out the only sign of a suspend.
    if (this.#running && this.#calls.avail(handle) === -ESTRPIPE) this.#stumble(-ESTRPIPE);
    this.#calls.drop(handle);
    this.#running = false;
    this.#restarts = 0;
  }

  /** Lets it start again after a suspend of the system. */
  proceed(): void {
    this.#held = false;
  }

  /** Writes or reads up to so many frames at `setup.samples`, and returns how many. */
  transfer(frames: number): number {
    const { handle, samples, captures, reorders = false } = this.setup;
    if (reorders && !captures) this.#calls.reorder(handle, samples, frames);
    const moved = this.#running ? this.#move(frames) : 0;
    if (moved < 0) this.#stumble(moved);
    else if (reorders && captures) this.#calls.reorder(handle, samples, moved);
    return Math.max(0, moved);
  }

  /** Raises the level of playback, or lowers that of capture. */
  skip(frames: number): void {
    const { samples, silence, frameBytes, buffer } = this.setup;
    const count = Math.min(frames, buffer);
    fill(samples, silence, count * frameBytes);
    this.transfer(count);
  }

  #writeSilence(frames: number): number {
    const { samples, silence, frameBytes, buffer } = this.setup;
    fill(samples, silence, Math.min(frames, buffer) * frameBytes);
    return this.#move(Math.min(frames, buffer));
  }

  #move(frames: number): number {
    const { handle, samples, frameBytes } = this.setup;
    let done = 0;
    while (done < frames) {
      const moved = this.#calls.transfer(handle, samples + done * frameBytes, frames - done);
      if (moved === 0 || moved === -EAGAIN) break;
      if (moved < 0) return moved;
      done += moved;
    }
    return done;
  }

  /** Whether the card is gone for good shows in the restart that follows. */
  #stumble(result: number): void {
    this.#running = false;
    this.#held = result === -ESTRPIPE;
    this.#report(this.#held ? { resumed: true } : { xrun: result });
  }
}
