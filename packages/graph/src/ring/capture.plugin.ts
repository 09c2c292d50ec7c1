// The endpoint that records into a ring.
import type { CreateEndpoint, Endpoint, EndpointHost } from '../adapter/endpoint.js';
import type { Pump } from '../adapter/pump.js';
import { load } from '../layout/words.js';
import { Ring } from './layout.js';
import type { CAPTURE, RingOptions, ToRing } from './messages.js';
import { RingSide } from './ring-side.js';

class Capture implements Endpoint<ToRing> {
  readonly elastic = true;
  readonly #ring: RingSide;
  #overflowing = false;

  constructor(host: EndpointHost, options: RingOptions) {
    this.#ring = new RingSide(host.node, options);
  }

  transfer(pump: Pump): void {
    const ring = this.#ring;
    if (!pump.ready || load(ring.header + Ring.held) !== 0) return;
    ring.followRateAdjust(pump);
    const moved = ring.move(pump, Ring.write, Math.max(0, ring.capacity - Math.max(0, ring.filled)));
    // What does not fit is lost. The ring's content stays whole, since the control thread may be reading it.
    const lost = pump.move(0, pump.wanted + 1);
    const overflows = lost > 0 && !this.#overflowing;
    this.#overflowing = lost > 0;
    if (overflows) ring.countXrun(Ring.write);
    ring.note(true, moved);
    ring.stamp(pump, Ring.write, moved + lost);
    if (overflows || (moved > 0 && ring.filled >= load(ring.header + Ring.wakeLevel))) ring.wake();
  }

  receive(): void {
    // Capture has no prebuffer and no drain, and the control thread flushes it.
  }
}

export const create: CreateEndpoint<typeof CAPTURE> = (host, options) => new Capture(host, options);
