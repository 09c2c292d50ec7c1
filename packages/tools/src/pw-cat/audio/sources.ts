// Where played audio comes from: raw bytes, or a sound file through libsndfile.
import { extname } from 'node:path';
import { SoundFile } from '@pipeloom/sndfile-native';
import { type Dict, dictOf, MAX_CHANNELS, parsePositions } from '@pipeloom/spa';
import { readChunks } from '../../cli/files.js';
import { usualPositions } from '../channel-map.js';
import type { CatOptions } from '../options.js';
import { exchangeType, frameBytes, type Pcm } from './encodings.js';

export interface AudioSource {
  readonly pcm: Pcm;
  /** Undefined where the length is not known. */
  readonly frames: number | undefined;
  /** What the file says about itself, as stream properties. */
  readonly props: Dict;
  /** Each block holds whole frames. */
  readonly blocks: AsyncIterable<Uint8Array>;
}

export const RAW_EXTENSIONS: readonly string[] = ['raw', 'pcm'];

/** A read from a pipe returns only when its block is full, so a live source needs short ones. */
const BLOCKS_PER_SECOND = { file: 10, pipe: 100 };

/** The format where no file has a say. */
export function pcmFromOptions({ encoding = 's16', rate = 48000, channels = 2, positions }: CatOptions): Pcm {
  return { encoding, rate, positions: positions ?? usualPositions(channels) };
}

export async function openSource(options: CatOptions): Promise<AudioSource> {
  const { path } = options;
  if (options.raw || RAW_EXTENSIONS.includes(extname(path).slice(1).toLowerCase())) {
    const pcm = pcmFromOptions(options);
    return {
      pcm,
      frames: undefined,
      props: new Map(),
      blocks: wholeFrames(readChunks(path), frameBytes(pcm)),
    };
  }
  const file = await SoundFile.open(path);
  const { channels, rate, frames } = file;
  if (channels > MAX_CHANNELS)
    throw new Error(`"${path}" has ${channels} channels, and ${MAX_CHANNELS} is the limit`);
  if (channels !== (options.channels ?? channels)) {
    throw new Error(`"${path}" has ${channels} channels, not the ${options.channels ?? 0} that were given`);
  }
  const named =
    file.positions && !file.positions.includes('UNK') ? parsePositions(file.positions.join()) : undefined;
  const positions = options.positions ?? (channels > 1 ? named : undefined) ?? usualPositions(channels);
  const pcm = { encoding: exchangeType(file.encoding), rate, positions };
  return { pcm, frames, props: propsOf(file), blocks: blocksOf(file, pcm) };
}

function propsOf({ tags, containerName }: SoundFile): Dict {
  const [title, artist] = [tags.get('title'), tags.get('artist')];
  return dictOf(new Map([...tags].map(([tag, text]) => [`media.${tag}`, text])), {
    'media.format': containerName,
    'media.name': title && artist && `'${title}' / '${artist}'`,
  });
}

async function* blocksOf(file: SoundFile, pcm: Pcm): AsyncGenerator<Uint8Array, void> {
  const blockFrames = Math.ceil(pcm.rate / BLOCKS_PER_SECOND[file.frames === undefined ? 'pipe' : 'file']);
  try {
    for (;;) {
      const block = new Uint8Array(blockFrames * frameBytes(pcm));
      const frames = await file.read(exchangeType(file.encoding), block);
      if (frames === 0) return;
      yield block.subarray(0, frames * frameBytes(pcm));
    }
  } finally {
    await file.close();
  }
}

async function* wholeFrames(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Uint8Array, void> {
  let rest: Uint8Array = new Uint8Array();
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const whole = bytes.length - (bytes.length % size);
    rest = bytes.subarray(whole);
    if (whole > 0) yield bytes.subarray(0, whole);
  }
}
