// WAV files, read and written without libsndfile, so that tests do not judge it by itself.
import { readFileSync } from 'node:fs';
import { asF32, asS16, asS32, bytesOf } from './samples.js';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];

export interface Wav {
  readonly rate: number;
  readonly channels: number;
  readonly bits: number;
  readonly frames: number;
  /** Interleaved. Samples of 24 bits are the upper bits of an Int32Array. */
  readonly samples: Int16Array | Int32Array | Float32Array;
}

/** A whole WAV file, at 48 kHz and in stereo unless told otherwise. */
export function encodeWav(
  samples: Wav['samples'],
  format: { rate?: number; channels?: number } = {},
): Buffer {
  const { rate = 48000, channels = 2 } = format;
  const size = samples.BYTES_PER_ELEMENT;
  const header = Buffer.from('RIFF....WAVEfmt ....................data....');
  header.writeUInt32LE(36 + samples.byteLength, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(samples[Symbol.toStringTag] === 'Float32Array' ? FLOAT : PCM, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * channels * size, 28);
  header.writeUInt16LE(channels * size, 32);
  header.writeUInt16LE(size * 8, 34);
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, bytesOf(samples)]);
}

/** Reads a file by its path or from its bytes. Throws if its header promises more than it has. */
export function readWav(source: string | Buffer): Wav {
  const file = typeof source === 'string' ? readFileSync(source) : source;
  if (!/^RIFF[^]{4}WAVE/.test(file.toString('latin1', 0, 12))) throw new Error('this is no WAV file');
  const chunks = new Map<string, Buffer>();
  for (let at = 12; at + 8 <= file.length;) {
    const [name, size] = [file.toString('latin1', at, at + 4), file.readUInt32LE(at + 4)];
    if (at + 8 + size > file.length) throw new Error(`the WAV file ends inside its "${name}" chunk`);
    chunks.set(name, file.subarray(at + 8, at + 8 + size));
    if (name === 'data') break;
    at += 8 + size + (size % 2);
  }
  const [format, data] = [chunks.get('fmt '), chunks.get('data')];
  if (!format || !data) throw new Error('the WAV file lacks its format or its data');
  const [channels, bits] = [format.readUInt16LE(2), format.readUInt16LE(14)];
  const samples = decode(data, format.readUInt16LE(format.readUInt16LE(0) === EXTENSIBLE ? 24 : 0), bits);
  return { rate: format.readUInt32LE(4), channels, bits, frames: samples.length / channels, samples };
}

function decode(data: Buffer, tag: number, bits: number): Wav['samples'] {
  if (tag === FLOAT && bits === 32) return asF32(data);
  if (tag === PCM && bits === 16) return asS16(data);
  if (tag === PCM && bits === 32) return asS32(data);
  if (tag === PCM && bits === 24) {
    return Int32Array.from({ length: data.length / 3 }, (_, at) => data.readIntLE(at * 3, 3) << 8);
  }
  throw new Error(`cannot read WAV samples of format ${tag} with ${bits} bits`);
}
