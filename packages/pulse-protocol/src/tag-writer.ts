import type { AudioFormat, ChannelPosition, Dict } from '@pipeloom/spa';
import { UNSET } from './commands.js';
import { channelNumbers, type FormatInfo, sampleFormatNumber, volumeOfGain } from './formats.js';
import { HEADER_BYTES, writeFrameHeader } from './frames.js';
import type { Timeval } from './tag-reader.js';
import { Tag } from './tags.js';

/** Builds one packet: a command, its tag, and the values that are added. */
export class TagWriter {
  #bytes = Buffer.allocUnsafe(128);
  #end = HEADER_BYTES;

  /** @param tag Pairs a reply with its command. An event has none. */
  constructor(command: number, tag: number = UNSET) {
    this.u32(command).u32(tag);
  }

  /** The packet as it goes on the wire. */
  frame(): Buffer {
    writeFrameHeader(this.#bytes, 0, this.#end - HEADER_BYTES, UNSET);
    return this.#bytes.subarray(0, this.#end);
  }

  u8(value: number): this {
    return this.#put(Tag.u8, 1, (bytes, at) => bytes.writeUInt8(value, at));
  }

  /** An index that is missing is written as UNSET. */
  u32(value: number = UNSET): this {
    return this.#put(Tag.u32, 4, (bytes, at) => bytes.writeUInt32BE(value >>> 0, at));
  }

  /** -1 stands for the highest value. */
  u64(value: number): this {
    return this.#wide(Tag.u64, value);
  }

  s64(value: number): this {
    return this.#wide(Tag.s64, value);
  }

  usec(value: number): this {
    return this.#wide(Tag.usec, value);
  }

  bool(value: boolean): this {
    return this.#put(value ? Tag.true : Tag.false, 0);
  }

  string(value: string | undefined): this {
    if (value === undefined) return this.#put(Tag.nullString, 0);
    const text = terminated(value);
    return this.#put(Tag.string, Buffer.byteLength(text), (bytes, at) => bytes.write(text, at));
  }

  bytes(value: Uint8Array): this {
    return this.#put(Tag.bytes, 4 + value.length, (bytes, at) => {
      bytes.set(value, bytes.writeUInt32BE(value.length, at));
    });
  }

  timeval({ seconds, micros }: Timeval): this {
    return this.#put(Tag.timeval, 8, (bytes, at) => {
      bytes.writeUInt32BE(micros, bytes.writeUInt32BE(seconds, at));
    });
  }

  sampleSpec({ format, rate, positions }: AudioFormat): this {
    return this.#put(Tag.sampleSpec, 6, (bytes, at) => {
      bytes.set([sampleFormatNumber(format), positions.length], at);
      bytes.writeUInt32BE(rate, at + 2);
    });
  }

  channelMap(positions: readonly ChannelPosition[]): this {
    return this.#put(Tag.channelMap, 1 + positions.length, (bytes, at) => {
      bytes.set([positions.length, ...channelNumbers(positions)], at);
    });
  }

  /** A sample spec and then its channel map. */
  audioFormat(format: AudioFormat): this {
    return this.sampleSpec(format).channelMap(format.positions);
  }

  /** A volume, from a linear factor. */
  gain(gain: number): this {
    return this.#put(Tag.gain, 4, (bytes, at) => bytes.writeUInt32BE(volumeOfGain(gain), at));
  }

  /** A volume for each channel, from linear factors. */
  gains(gains: readonly number[]): this {
    return this.#put(Tag.gains, 1 + 4 * gains.length, (bytes, at) => {
      bytes.writeUInt8(gains.length, at);
      gains.forEach((gain, channel) => bytes.writeUInt32BE(volumeOfGain(gain), at + 1 + 4 * channel));
    });
  }

  /** Leaves out what would make libpulse drop the connection: a key that is not ASCII, or a huge value. */
  proplist(props: Dict): this {
    this.#put(Tag.proplist, 0);
    for (const [key, text] of props) {
      const value = Buffer.from(terminated(text));
      if (/^[ -~]+$/.test(key) && value.length <= 0x10000) this.string(key).u32(value.length).bytes(value);
    }
    return this.string(undefined);
  }

  formatInfo({ encoding, props }: FormatInfo): this {
    return this.#put(Tag.formatInfo, 0).u8(encoding).proplist(props);
  }

  /** A count, and as many formats. */
  formatList(formats: readonly FormatInfo[]): this {
    this.u8(formats.length);
    for (const format of formats) this.formatInfo(format);
    return this;
  }

  #wide(tag: number, value: number): this {
    const bits = BigInt.asUintN(64, BigInt(Math.round(value)));
    return this.#put(tag, 8, (bytes, at) => bytes.writeBigUInt64BE(bits, at));
  }

  #put(tag: number, size: number, write?: (bytes: Buffer, at: number) => void): this {
    const at = this.#end + 1;
    this.#end = at + size;
    if (this.#end > this.#bytes.length) {
      const larger = Buffer.allocUnsafe(2 * this.#end);
      this.#bytes.copy(larger);
      this.#bytes = larger;
    }
    this.#bytes[at - 1] = tag;
    write?.(this.#bytes, at);
    return this;
  }
}

/** A zero inside a string would end it early, and the peer would take the rest for tags. */
function terminated(text: string): string {
  const zero = text.indexOf('\0');
  return zero < 0 ? `${text}\0` : text.slice(0, zero + 1);
}
