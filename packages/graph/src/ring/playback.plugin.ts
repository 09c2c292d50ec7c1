// The endpoint that plays from a ring.
import type { CreateEndpoint, Endpoint, EndpointHost } from '../adapter/endpoint.js';
import type { Pump } from '../adapter/pump.js';
import { load, storeAtomic, wrappingSubtract } from '../layout/words.js';
import { Ring } from './layout.js';
import type { Drained, PLAYBACK, RingOptions, ToRing } from './messages.js';
import { RingSide } from './ring-side.js';

/** After the cycle of the last sample, one more lets async readers and monitors have it. */
const CYCLES_AFTER_DRAIN = 1;

class Playback implements Endpoint<ToRing> {
  readonly #host: EndpointHost<Drained>;
  readonly #ring: RingSide;
  readonly #alwaysProcess: boolean;
  /** The read position runs on through an underrun, as it would on a sound card. */
  #freeRunning = false;
  /** Nothing is taken from the ring until it holds the prebuffer. */
  #prebuffering = true;
  /** The last cycle had all its sound. */
  #playing = false;
  /** That of the newest drain that is still open, or 0. */
  #drainSerial = 0;
  #emptyCycles = 0;

  constructor(host: EndpointHost<Drained>, options: RingOptions) {
    this.#host = host;
    this.#ring = new RingSide(host.node, options);
    this.#alwaysProcess = options.alwaysProcess;
  }

  transfer(pump: Pump): void {
    const ring = this.#ring;
    if (!pump.ready || (!pump.linked && !this.#alwaysProcess) || load(ring.header + Ring.held) !== 0) return;
    ring.followRateAdjust(pump);
    const wanted = pump.wanted;
    const filled = Math.max(0, ring.filled);
    const draining = this.#drainSerial !== 0;
    if (draining || filled >= Math.max(1, load(ring.header + Ring.prebuffer))) this.#prebuffering = false;

    const hadSound = filled > 0 || !pump.drained;
    const moved = this.#prebuffering ? 0 : ring.move(pump, Ring.read, Math.min(filled, wanted));
    const missing = pump.left > 0 ? pump.move(0, wanted - moved) : 0;
    let news = this.#follow(moved, missing, draining);
    if (this.#freeRunning && !this.#prebuffering && !draining) ring.advance(Ring.read, missing);
    ring.note(this.#playing, this.#playing ? moved : missing);
    ring.stamp(pump, Ring.read, wanted);

    this.#emptyCycles = hadSound || !draining ? 0 : this.#emptyCycles + 1;
    if (this.#emptyCycles >= CYCLES_AFTER_DRAIN) this.#finishDrain();
    news ||= (moved > 0 || this.#freeRunning) && ring.filled <= load(ring.header + Ring.wakeLevel);
    if (news) ring.wake();
  }

  receive(message: ToRing): void {
    const { header } = this.#ring;
    switch (message.op) {
      case 'trigger':
      case 'prebuffer':
        this.#prebuffering = message.op === 'prebuffer';
        break;
      case 'freeRunning':
        this.#freeRunning = message.freeRunning;
        break;
      case 'flush':
        if (wrappingSubtract(message.index, load(header + Ring.read)) > 0)
          storeAtomic(header + Ring.read, message.index);
        this.#host.pump.reset();
        this.#prebuffering = true;
        this.#playing = false;
        break;
      case 'drain':
        this.#drainSerial = message.serial;
        this.#emptyCycles = 0;
        break;
    }
  }

  /** Counts starts and underruns, and says whether there was one. */
  #follow(moved: number, missing: number, draining: boolean): boolean {
    const started = moved > 0 && !this.#playing;
    const ranDry = missing > 0 && (moved > 0 || this.#playing);
    if (started) this.#ring.advance(Ring.starts, 1);
    if (ranDry && !draining) this.#ring.countXrun(Ring.read);
    if (ranDry && !this.#freeRunning) this.#prebuffering = true;
    if (moved > 0 || missing > 0) this.#playing = missing === 0;
    return started || ranDry;
  }

  #finishDrain(): void {
    this.#host.post({ drained: this.#drainSerial });
    this.#drainSerial = this.#emptyCycles = 0;
    this.#prebuffering = true;
  }
}

export const create: CreateEndpoint<typeof PLAYBACK> = (host, options) => new Playback(host, options);
