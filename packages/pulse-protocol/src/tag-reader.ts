import { type ChannelPosition, MAX_CHANNELS } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import {
  channelOfNumber,
  type FormatInfo,
  gainOfVolume,
  type SampleSpec,
  sampleFormatOfNumber,
} from './formats.js';
import { Tag } from './tags.js';

export interface Timeval {
  readonly seconds: number;
  readonly micros: number;
}

/** Reads the values of a tagstruct in turn. Whatever the bytes, it throws nothing but EPROTO. */
export class TagReader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get atEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  u8(): number {
    return this.#bytes.readUInt8(this.#value('u8', 1));
  }

  u32(): number {
    return this.#bytes.readUInt32BE(this.#value('u32', 4));
  }

  /** Like the other 64-bit values, exact up to 2^53. */
  u64(): number {
    return Number(this.#bytes.readBigUInt64BE(this.#value('u64', 8)));
  }

  s64(): number {
    return Number(this.#bytes.readBigInt64BE(this.#value('s64', 8)));
  }

  usec(): number {
    return Number(this.#bytes.readBigUInt64BE(this.#value('usec', 8)));
  }

  bool(): boolean {
    const value = this.#bytes[this.#at] === Tag.true;
    this.#value(value ? 'true' : 'false', 0);
    return value;
  }

  string(): string | undefined {
    if (this.#bytes[this.#at] === Tag.nullString) {
      this.#at++;
      return undefined;
    }
    const start = this.#value('string', 0);
    const end = this.#bytes.indexOf(0, start);
    if (end < 0) throw this.#error('a string has no end');
    this.#at = end + 1;
    return this.#bytes.toString('utf8', start, end);
  }

  /** A view of the message. */
  bytes(): Buffer {
    const size = this.#bytes.readUInt32BE(this.#value('bytes', 4));
    return this.#bytes.subarray(this.#take(size), this.#at);
  }

  timeval(): Timeval {
    const at = this.#value('timeval', 8);
    return { seconds: this.#bytes.readUInt32BE(at), micros: this.#bytes.readUInt32BE(at + 4) };
  }

  sampleSpec(): SampleSpec {
    const at = this.#value('sampleSpec', 6);
    return {
      format: sampleFormatOfNumber(this.#bytes.readUInt8(at)),
      channels: this.#bytes.readUInt8(at + 1),
      rate: this.#bytes.readUInt32BE(at + 2),
    };
  }

  channelMap(): ChannelPosition[] {
    return this.#perChannel('channelMap', () => channelOfNumber(this.#bytes.readUInt8(this.#take(1))));
  }

  /** A volume, as a linear factor. */
  gain(): number {
    return gainOfVolume(this.#bytes.readUInt32BE(this.#value('gain', 4)));
  }

  /** A volume for each channel, as linear factors. */
  gains(): number[] {
    return this.#perChannel('gains', () => gainOfVolume(this.#bytes.readUInt32BE(this.#take(4))));
  }

  /** Binary values, such as icons, are left out: the graph's properties are text. */
  proplist(): Map<string, string> {
    this.#value('proplist', 0);
    const props = new Map<string, string>();
    for (let key = this.string(); key !== undefined; key = this.string()) {
      const size = this.u32();
      const value = this.bytes();
      if (value.length !== size) throw this.#error('a property has two different sizes');
      if (size > 0 && value.indexOf(0) === size - 1) props.set(key, value.toString('utf8', 0, size - 1));
    }
    return props;
  }

  formatInfo(): FormatInfo {
    this.#value('formatInfo', 0);
    return { encoding: this.u8(), props: this.proplist() };
  }

  /** A count, and as many formats. */
  formatList(): FormatInfo[] {
    return Array.from({ length: this.u8() }, () => this.formatInfo());
  }

  #perChannel<Item>(tag: keyof typeof Tag, read: () => Item): Item[] {
    const length = this.#bytes.readUInt8(this.#value(tag, 1));
    if (length > MAX_CHANNELS) throw this.#error(`${length} channels are more than ${MAX_CHANNELS}`);
    return Array.from({ length }, read);
  }

  /** Steps over a tag and `size` bytes, and returns where those are. */
  #value(tag: keyof typeof Tag, size: number): number {
    if (this.#bytes[this.#at] !== Tag[tag]) throw this.#error(`expected a value of type ${tag}`);
    return this.#take(1 + size) + 1;
  }

  #take(size: number): number {
    if (size > this.#bytes.length - this.#at) throw this.#error('the message ends too early');
    return (this.#at += size) - size;
  }

  #error(problem: string): SystemError {
    return new SystemError('EPROTO', `${problem} at byte ${this.#at}`);
  }
}
