// WAV is written here, because libsndfile can neither send it down a pipe nor let a plain file outgrow 4 GB.
import type { Encoding } from '@pipeloom/sndfile-native';
import { ENCODINGS, frameBytes, type Pcm } from './encodings.js';

const PCM = 1;
const EXTENSIBLE = 0xfffe;
const FORMAT_TAGS: Partial<Record<Encoding, number>> = { f32: 3, f64: 3, alaw: 6, ulaw: 7 };
const GUID_TAIL = Buffer.from('00001000800000aa00389b71', 'hex');
/** In the order of their bits in a channel mask. */
const SPEAKERS = 'FL FR FC LFE RL RR FLC FRC RC SL SR TC TFL TFC TFR TRL TRC TRR'.split(' ');
/** In a size field: too large, or not known. */
const UNBOUNDED = 0xffffffff;

function littleEndian(bytes: 2 | 4 | 8, ...values: number[]): Buffer {
  const buffer = Buffer.alloc(bytes * values.length);
  values.forEach((value, index) => buffer.writeUIntLE(value, index * bytes, Math.min(bytes, 6)));
  return buffer;
}

function chunk(name: string, size: number, ...body: Buffer[]): Buffer {
  return Buffer.concat([Buffer.from(name), littleEndian(4, size), ...body]);
}

/** A mask can only describe channels that come in its own order. */
function channelMask({ positions }: Pcm): number {
  const bits = positions.map((position) => SPEAKERS.indexOf(position));
  const ordered = bits.every((bit, index) => bit > (bits[index - 1] ?? -1));
  return ordered ? bits.reduce((mask, bit) => mask | (1 << bit), 0) : 0;
}

function formatChunk(pcm: Pcm): Buffer {
  const tag = FORMAT_TAGS[pcm.encoding] ?? PCM;
  const channels = pcm.positions.length;
  const bits = ENCODINGS[pcm.encoding].bytes * 8;
  const body = [
    littleEndian(2, channels > 2 ? EXTENSIBLE : tag, channels),
    littleEndian(4, pcm.rate, pcm.rate * frameBytes(pcm)),
    littleEndian(2, frameBytes(pcm), bits),
  ];
  if (channels > 2) body.push(littleEndian(2, 22, bits), littleEndian(4, channelMask(pcm), tag), GUID_TAIL);
  else if (tag !== PCM) body.push(littleEndian(2, 0));
  return chunk('fmt ', Buffer.concat(body).length, ...body);
}

/** The header for a pipe, where the length is never known. */
export function streamingWavHeader(pcm: Pcm): Buffer {
  return chunk('RIFF', UNBOUNDED, Buffer.from('WAVE'), formatChunk(pcm), chunk('data', UNBOUNDED));
}

/**
 * The header of a file with `dataBytes` of audio. Its length is the same for any size: a JUNK chunk keeps
 * the room that RF64 needs for its 64-bit sizes (EBU Tech 3306).
 */
export function wavHeader(pcm: Pcm, dataBytes: number): Buffer {
  const format = formatChunk(pcm);
  const riffBytes = 4 + 36 + format.length + 8 + dataBytes + (dataBytes % 2);
  const wave = Buffer.from('WAVE');
  if (riffBytes < UNBOUNDED) {
    return chunk(
      'RIFF',
      riffBytes,
      wave,
      chunk('JUNK', 28, Buffer.alloc(28)),
      format,
      chunk('data', dataBytes),
    );
  }
  const sizes = littleEndian(8, riffBytes, dataBytes, dataBytes / frameBytes(pcm));
  return chunk(
    'RF64',
    UNBOUNDED,
    wave,
    chunk('ds64', 28, sizes, littleEndian(4, 0)),
    format,
    chunk('data', UNBOUNDED),
  );
}
