// The data thread's half of a drain.
import { mix } from '@pipeloom/dsp/render';
import {
  type CreateEndpoint,
  type Endpoint,
  type EndpointHost,
  type ProcessorHost,
  type Pump,
  store,
} from '@pipeloom/graph/render';
import type { Address } from '@pipeloom/sys-native';
import type { DRAIN, DrainOptions, Wire } from './messages.js';
import { CYCLE_MASK, cycleOf, feeds, type FeedState } from './render-state.js';

interface Tap {
  readonly feed: FeedState;
  readonly plane: number;
}

class DrainEndpoint implements Endpoint<readonly Wire[]> {
  readonly #node: ProcessorHost;
  readonly #options: DrainOptions;
  /** For each channel. */
  #taps: Tap[][] = [];

  constructor({ node }: EndpointHost, options: DrainOptions) {
    this.#node = node;
    this.#options = options;
  }

  transfer(pump: Pump): void {
    const { planes, table } = this.#options;
    const frames = Math.min(pump.wanted, planes.step >> 2);
    const cycle = cycleOf(this.#node);
    let silent = true;
    for (let channel = 0; channel < this.#taps.length; channel++) {
      const taps = this.#taps[channel];
      let count = 0;
      for (let index = 0; taps !== undefined && index < taps.length; index++) {
        const samples = samplesOf(taps[index], cycle);
        if (samples !== 0) store(table + 4 * count++, samples);
      }
      mix(planes.address + channel * planes.step, table, count, frames);
      if (count > 0) silent = false;
    }
    pump.move(silent ? 0 : planes.address, frames, planes.step);
  }

  receive(wires: readonly Wire[]): void {
    this.close();
    this.#taps = Array.from({ length: this.#options.planes.count }, (_, channel) =>
      wires.flatMap(({ feed: id, from, to }) => {
        const feed = feeds.get(id);
        return feed && to === channel ? { feed, plane: from } : [];
      }),
    );
    for (const id of new Set(wires.map(({ feed }) => feed))) feeds.get(id)?.drains.push(this.#node);
  }

  close(): void {
    for (const { drains } of feeds.values())
      if (drains.includes(this.#node)) drains.splice(drains.indexOf(this.#node), 1);
  }
}

function samplesOf(tap: Tap | undefined, cycle: number): Address {
  const output = tap?.feed.output;
  if (tap === undefined || output === undefined) return 0;
  const { late, cycles } = tap.feed;
  const due = late ? (cycle - 1) & CYCLE_MASK : cycle;
  const slot = late ? due & 1 : 0;
  return cycles[slot] === due ? output.address + (slot * (output.count >> 1) + tap.plane) * output.step : 0;
}

export const create: CreateEndpoint<typeof DRAIN> = (host, options) => new DrainEndpoint(host, options);
