// An ALSA node that follows another driver, with a simulated card.
import { expect, test } from '@jest/globals';
import type { PcmCalls } from '@pipeloom/alsa-native';
import { ConverterSetup } from '@pipeloom/dsp';
import { Position, Pump } from '@pipeloom/graph/render';
import { arena, Mapping } from '@pipeloom/sys-native';
import { seededRandom, sine } from '@pipeloom/testkit';
import { CardEndpoint } from '../src/alsa/pcm/card.plugin.js';

const [RATE, QUANTUM, BUFFER] = [48000, 1024, 8192];
/** A whole number of periods in a cycle, so that one block of the tone serves for all. */
const FREQUENCY = (20 * RATE) / QUANTUM;

/** Counts the samples that do not continue a sine. */
class Continuity {
  breaks = 0;
  samples = 0;
  #last = 0;
  #before = 0;
  add(block: Float32Array): void {
    const twice = 2 * Math.cos((2 * Math.PI * FREQUENCY) / RATE);
    let [last, before] = [this.#last, this.#before];
    for (let at = 0; at < block.length; at++) {
      const step = block[at] - twice * last + before;
      if (step * step > 1e-6 && this.samples > RATE / 2) this.breaks++;
      before = last;
      last = block[at];
    }
    [this.#last, this.#before] = [last, before];
    this.samples += block.length;
  }
}

test.each([
  ['playback', 200, 1],
  ['capture', -200, 1],
  // A card that tells its position only so often, and by a timestamp when that was.
  ['playback', -200, 256],
])(
  '%s on a card that is %d ppm off, in steps of %d, keeps its delay and its sine for an hour',
  (kind, ppm, step) => {
    const captures = kind === 'capture';
    const format = { format: 'F32LE', rate: RATE, positions: ['MONO'] } as const;
    const setup = new ConverterSetup({ from: format, to: format, maxFrames: QUANTUM, adaptive: true });
    const memory = Mapping.allocate(4 * (BUFFER + QUANTUM));
    const port = memory.address + 4 * BUFFER;
    const floats = arena.f32.subarray(memory.address >> 2, (memory.address >> 2) + BUFFER + QUANTUM);
    const tone = sine({ frequency: FREQUENCY, frames: QUANTUM + BUFFER });
    floats.set(tone.subarray(0, QUANTUM), BUFFER);
    const heard = new Continuity();
    const random = seededRandom(3);

    let [now, started, moved] = [0, 0, 0];
    const position = () => Math.floor((now - started) * (1 + ppm / 1e6));
    const level = () => (captures ? 1 : -1) * (position() - moved);
    const positionAge = () => position() % step;
    const calls: PcmCalls = {
      drop: () => 0,
      reorder: () => 0,
      prepare: () => (moved = 0),
      start: () => ((started = now), 0),
      delay: level,
      positionAge,
      avail: () => (captures ? level() : BUFFER - level()) - positionAge(),
      transfer(_handle, _address, frames) {
        if (captures) floats.set(tone.subarray(moved % QUANTUM, (moved % QUANTUM) + frames));
        else heard.add(floats.subarray(0, frames));
        moved += frames;
        return frames;
      },
    };
    const clock = Mapping.allocate(Position.SIZE);
    const reports: object[] = [];
    const pump = new Pump(captures);
    pump.setConversion({ plan: setup.plan, portStride: 4, portRate: RATE, raw: false });
    const endpoint = new CardEndpoint(
      {
        node: { quantum: QUANTUM, rate: RATE, position: clock.address } as never,
        pump,
        post: (news) => reports.push(news as object),
      },
      calls,
    );
    endpoint.receive({
      setup: {
        handle: 0,
        captures,
        rate: RATE,
        frameBytes: 4,
        silence: 0,
        period: step,
        timestamps: step > 1,
        buffer: BUFFER,
        headroom: 0,
        samples: memory.address,
      },
    });
    endpoint.receive({ matching: true });
    endpoint.setState('following');

    let [lowest, highest] = [Infinity, 0];
    for (let cycle = 0; cycle < (3600 * RATE) / QUANTUM; cycle++) {
      // The node runs anywhere in the first two milliseconds of its cycle.
      now = cycle * QUANTUM + 96 * random();
      if (cycle > 10) [lowest, highest] = [Math.min(lowest, level()), Math.max(highest, level())];
      pump.setPort(0, port);
      pump.begin(QUANTUM, true);
      endpoint.transfer(pump);
      if (captures) heard.add(floats.subarray(BUFFER));
    }
    for (const part of [setup, memory, clock]) part.close();
    expect([heard.breaks, reports.length]).toEqual([0, 1]);
    expect(heard.samples).toBeGreaterThan(3599 * RATE);
    expect(highest - lowest).toBeLessThan(400);
  },
);
