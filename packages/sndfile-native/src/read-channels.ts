import { SoundFile } from './sound-file.js';

export interface Sound {
  readonly rate: number;
  readonly channels: readonly Float32Array[];
}

const BLOCK_FRAMES = 65536;

/** Reads a whole file, such as an impulse response, as one array for each channel. */
export async function readChannels(path: string): Promise<Sound> {
  const file = await SoundFile.open(path);
  const blocks: Uint8Array[] = [];
  try {
    for (;;) {
      const block = new Uint8Array(BLOCK_FRAMES * file.channels * 4);
      const frames = await file.read('f32', block);
      if (frames === 0) break;
      blocks.push(block.subarray(0, frames * file.channels * 4));
    }
  } finally {
    await file.close();
  }
  const samples = new Float32Array(new Uint8Array(Buffer.concat(blocks)).buffer);
  const channels = Array.from({ length: file.channels }, (_, channel) =>
    samples.filter((_sample, index) => index % file.channels === channel),
  );
  return { rate: file.rate, channels };
}
