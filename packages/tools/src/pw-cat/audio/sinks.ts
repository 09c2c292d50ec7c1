// Where recorded audio goes: raw bytes, WAV, or any other type through libsndfile.
import { extname } from 'node:path';
import { isKnownExtension, SoundFile } from '@pipeloom/sndfile-native';
import { OutputFile } from '../../cli/files.js';
import type { CatOptions } from '../options.js';
import { exchangeType, frameBytes, type Pcm } from './encodings.js';
import { pcmFromOptions, RAW_EXTENSIONS } from './sources.js';
import { streamingWavHeader, wavHeader } from './wav-header.js';

export interface AudioSink {
  readonly pcm: Pcm;
  /** Appends whole frames, and leaves the file readable in case nothing follows. */
  write: (bytes: Uint8Array) => Promise<void>;
  close: () => Promise<void>;
}

/** Types whose headers can describe more than 4 GB, or hold no size at all. */
const UNLIMITED = [
  'au',
  'snd',
  'caf',
  'w64',
  'rf64',
  'flac',
  'ogg',
  'oga',
  'opus',
  'mp3',
  'm1a',
  'gsm',
  'vox',
];
const LIMIT = 2 ** 32 - 2 ** 20;

export async function createSink(options: CatOptions): Promise<AudioSink> {
  const pcm = pcmFromOptions(options);
  const extension = options.container ?? extname(options.path).slice(1).toLowerCase();
  if (options.raw || RAW_EXTENSIONS.includes(extension)) return rawSink(new OutputFile(options.path), pcm);
  const isOther =
    !['', 'wav'].includes(extension) && (options.container !== undefined || isKnownExtension(extension));
  if (isOther) return soundFileSink(options, extension, pcm);

  if (pcm.encoding === 's8') throw new Error('a WAV file cannot hold s8: use --format u8');
  const file = new OutputFile(options.path);
  await file.write(file.seekable ? wavHeader(pcm, 0) : streamingWavHeader(pcm));
  return file.seekable ? wavSink(file, pcm) : rawSink(file, pcm);
}

function rawSink(file: OutputFile, pcm: Pcm): AudioSink {
  return { pcm, write: (bytes) => file.write(bytes), close: () => Promise.resolve(file.close()) };
}

function wavSink(file: OutputFile, pcm: Pcm): AudioSink {
  const start = file.size;
  let dataBytes = 0;
  return {
    pcm,
    async write(bytes) {
      try {
        await file.write(bytes);
      } finally {
        // On a full disk, the frames that did fit still count.
        dataBytes = file.size - start - ((file.size - start) % frameBytes(pcm));
        await file.write(wavHeader(pcm, dataBytes), 0);
      }
    },
    async close() {
      if (dataBytes % 2 === 1) await file.write(Uint8Array.of(0), start + dataBytes);
      file.close();
    },
  };
}

async function soundFileSink(
  { path, encoding }: CatOptions,
  extension: string,
  wanted: Pcm,
): Promise<AudioSink> {
  const { rate, positions } = wanted;
  const file = await SoundFile.create(path, {
    extension,
    rate,
    channels: positions.length,
    encoding,
    positions,
  });
  const type = exchangeType(file.encoding);
  const pcm = { ...wanted, encoding: type };
  const bytesInFile = frameBytes({ ...wanted, encoding: file.encoding ?? type });
  let framesLeft = UNLIMITED.includes(extension) ? Infinity : LIMIT / bytesInFile;
  return {
    pcm,
    async write(bytes) {
      framesLeft -= bytes.length / frameBytes(pcm);
      if (framesLeft < 0)
        throw new Error(`"${path}" is full: a file of type ${extension} ends at 4 GB, unlike wav`);
      await file.write(type, bytes);
    },
    close: () => file.close(),
  };
}
