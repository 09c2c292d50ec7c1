import type { CatOptions } from '../options.js';
import { nodeProperties, note, type Transfer } from '../transfer.js';
import { RingStream } from './ring-stream.js';
import { createSink } from './sinks.js';

/** A file is written this often, so it is the most that a kill can cost. A pipe gets each cycle at once. */
const WRITE_SECONDS = 0.05;

export async function openRecorder(options: CatOptions): Promise<Transfer> {
  const sink = await createSink(options);
  const { pcm } = sink;
  const length = Number.isFinite(options.limit) ? options.limit : undefined;
  const flow = new RingStream(options, pcm, nodeProperties(options, pcm.rate), length);
  const { ring } = flow;
  const limit = options.limit * ring.frameSize;
  let stopping = false;
  let running: Promise<unknown> | undefined;

  const store = async (): Promise<void> => {
    while (ring.readPosition < limit) {
      const block = new Uint8Array(Math.min(ring.filled, limit - ring.readPosition));
      if (ring.read(block) > 0) {
        flow.meter?.measure(block);
        await sink.write(block);
      } else if (stopping) return;
      else await flow.woken();
    }
  };
  return {
    attach(core) {
      const stream = flow.attach(core);
      stream.node.setWakeLevel(options.path === '-' ? 0 : WRITE_SECONDS * pcm.rate * ring.frameSize);
      stream.node.ringEvents.on('xrun', (position) => {
        const seconds = (position / ring.frameSize / pcm.rate).toFixed(1);
        note(options, `sound is missing after ${seconds} s, because the output takes it too slowly`);
      });
      return stream;
    },
    run() {
      const stored = store();
      running = Promise.allSettled([stored]);
      return stored;
    },
    async close() {
      await flow.stop();
      stopping = true;
      flow.wake();
      await running;
      await sink.close();
    },
  };
}
