import { codeOf } from '@pipeloom/sys-native';
import type { CatOptions } from '../options.js';
import { nodeProperties, type Transfer } from '../transfer.js';
import { RingStream } from './ring-stream.js';
import { type AudioSource, openSource } from './sources.js';

/** For a pipe that has no latency of its own choosing. */
const LEAST_PREBUFFER_SECONDS = 0.05;

export async function openPlayer(options: CatOptions): Promise<Transfer> {
  const source = await openSource(options);
  const { pcm, frames } = source;
  const length = frames === undefined ? undefined : Math.min(frames, options.limit);
  const flow = new RingStream(options, pcm, nodeProperties(options, pcm.rate, source.props), length);
  const { ring } = flow;
  // A pipe may be live, and then all that waits in the ring is delay.
  const pipeFrames = Math.max(2 * (options.latency?.(pcm.rate) ?? 0), LEAST_PREBUFFER_SECONDS * pcm.rate);
  const prebuffer = Math.min(ring.size / 4, frames === undefined ? pipeFrames * ring.frameSize : Infinity);
  return {
    attach(core) {
      const stream = flow.attach(core);
      stream.node.setPrebuffer(prebuffer);
      stream.node.setWakeLevel((ring.size * 3) / 4);
      return stream;
    },
    async run() {
      await feed(flow, source, options.limit * ring.frameSize);
      await drain(flow);
    },
    close: () => flow.stop(),
  };
}

async function feed(flow: RingStream, source: AudioSource, limit: number): Promise<void> {
  const { ring } = flow;
  for await (const block of source.blocks) {
    let rest = block.subarray(0, Math.min(block.length, limit - ring.writePosition));
    flow.meter?.measure(rest);
    while ((rest = rest.subarray(ring.write(rest))).length > 0) await flow.woken();
    if (ring.writePosition >= limit) return;
  }
}

async function drain(flow: RingStream): Promise<void> {
  for (;;) {
    while (!flow.stream || flow.stream.isClosed) await flow.woken();
    try {
      return await flow.stream.node.drain();
    } catch (error) {
      // The stream has gone, and its owner decides whether another one follows.
      if (codeOf(error) !== 'ECANCELED') throw error;
    }
  }
}
