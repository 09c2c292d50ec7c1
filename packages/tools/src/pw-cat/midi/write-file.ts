// midi-file writes only whole files. This one grows, and is complete after each write.
import { OutputFile } from '../../cli/files.js';
import { DEFAULT_SECONDS_PER_BEAT, type TimedMessage } from './read-file.js';

const TICKS_PER_BEAT = 960;
const LONGEST_DELTA = 2 ** 28 - 1;
const END_OF_TRACK = [0x00, 0xff, 0x2f, 0x00];

function variableLength(value: number): number[] {
  const bytes = [value & 0x7f];
  while ((value >>= 7) > 0) bytes.unshift((value & 0x7f) | 0x80);
  return bytes;
}

/** System messages are stored with a length, and all but an exclusive one behind the escape F7. */
function stored(bytes: Uint8Array): number[] {
  const [status = 0, ...data] = bytes;
  if (status >= 0x80 && status < 0xf0) return [...bytes];
  if (status === 0xf0) return [status, ...variableLength(data.length), ...data];
  return [0xf7, ...variableLength(bytes.length), ...bytes];
}

/** Format 0, one track. */
function header(trackBytes: number): Buffer {
  const bytes = Buffer.from('MThd\0\0\0\x06\0\0\0\x01..MTrk....', 'latin1');
  bytes.writeUInt16BE(TICKS_PER_BEAT, 12);
  bytes.writeUInt32BE(trackBytes, 18);
  return bytes;
}

export class MidiFileWriter {
  readonly #file: OutputFile;
  readonly #track: number[] = [];
  #tick = 0;

  constructor(path: string) {
    this.#file = new OutputFile(path);
  }

  async write(messages: readonly TimedMessage[]): Promise<void> {
    const start = this.#track.length;
    for (const { seconds, bytes } of messages) {
      const tick = Math.max(this.#tick, Math.round((seconds / DEFAULT_SECONDS_PER_BEAT) * TICKS_PER_BEAT));
      const delta = variableLength(Math.min(tick - this.#tick, LONGEST_DELTA));
      for (const byte of [...delta, ...stored(bytes)]) this.#track.push(byte);
      this.#tick = tick;
    }
    if (this.#file.seekable) await this.#store(start);
  }

  /** A pipe gets everything now, because the length comes first. */
  async close(): Promise<void> {
    if (!this.#file.seekable) {
      const track = Uint8Array.from([...this.#track, ...END_OF_TRACK]);
      await this.#file.write(Buffer.concat([header(track.length), track]));
    }
    this.#file.close();
  }

  async #store(start: number): Promise<void> {
    const head = header(this.#track.length + END_OF_TRACK.length);
    await this.#file.write(
      Uint8Array.from([...this.#track.slice(start), ...END_OF_TRACK]),
      head.length + start,
    );
    await this.#file.write(head, 0);
  }
}
