// Plays 440 Hz for a second.
import { pipeline } from 'node:stream/promises';
import { connect } from 'pipeloom';

const tone = Float32Array.from(
  { length: 48000 },
  (_, at) => 0.25 * Math.sin((2 * Math.PI * 440 * at) / 48000),
);

const loom = await connect();
await pipeline([Buffer.from(tone.buffer)], loom.play({ channels: 1 }));
await loom.close();
