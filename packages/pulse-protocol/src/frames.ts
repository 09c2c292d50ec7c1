// A Pulse connection is a row of frames. A header is five big-endian words: the length of the body, the
// channel, a 64-bit seek offset and flags. Channel UNSET carries a tagstruct, and the others carry audio.
import { SystemError } from '@pipeloom/sys-native';
import { Seek, UNSET } from './commands.js';

export const HEADER_BYTES = 20;
/** A packet is held whole, so its limit is low. Audio passes through in pieces. */
export const MAX_PACKET_BYTES: number = 256 * 1024;
export const MAX_AUDIO_FRAME_BYTES: number = 16 * 1024 * 1024;

export interface FrameHandler {
  /** The body is the handler's to keep. */
  packet(body: Buffer): void;
  /** A block of audio begins. `seek` is a `Seek`, and says what `offset` is counted from. */
  audioStart(channel: number, offset: number, seek: number, length: number): void;
  /** The next piece of that block, valid during the call. It may end in the middle of a sample. */
  audio(bytes: Uint8Array, start: number, end: number): void;
}

export function writeFrameHeader(bytes: Uint8Array, at: number, length: number, channel: number): void {
  writeWord(bytes, at, length);
  writeWord(bytes, at + 4, channel);
  for (let zero = at + 8; zero < at + HEADER_BYTES; zero++) bytes[zero] = 0;
}

export function writeWord(bytes: Uint8Array, at: number, word: number): void {
  bytes[at] = word >>> 24;
  bytes[at + 1] = word >>> 16;
  bytes[at + 2] = word >>> 8;
  bytes[at + 3] = word;
}

/** Cuts bytes into frames, however they arrive. It allocates nothing for audio. */
export class FrameDecoder {
  readonly #handler: FrameHandler;
  readonly #header = new DataView(new ArrayBuffer(HEADER_BYTES));
  #headerFill = 0;
  /** The bytes that the current body still lacks. */
  #left = 0;
  #packet: Buffer | undefined;
  #stopped = false;

  constructor(handler: FrameHandler) {
    this.#handler = handler;
  }

  /** Throws EPROTO or EMSGSIZE on a bad header. Nothing after that can be trusted. */
  push(bytes: Uint8Array, start: number, end: number): void {
    for (let at = start; at < end && !this.#stopped;) {
      if (this.#left > 0) {
        const size = Math.min(this.#left, end - at);
        this.#takeBody(bytes, at, size);
        at += size;
        continue;
      }
      while (at < end && this.#headerFill < HEADER_BYTES) {
        this.#header.setUint8(this.#headerFill++, bytes[at++] ?? 0);
      }
      if (this.#headerFill === HEADER_BYTES) this.#beginBody();
    }
  }

  /** Ends the calls of the handler, also from within one. */
  stop(): void {
    this.#stopped = true;
  }

  #beginBody(): void {
    const header = this.#header;
    const length = header.getUint32(0);
    const channel = header.getUint32(4);
    const flags = header.getUint32(16);
    const limit = channel === UNSET ? MAX_PACKET_BYTES : MAX_AUDIO_FRAME_BYTES;
    if (length === 0 || length > limit) {
      throw new SystemError('EMSGSIZE', `a frame must have 1 to ${limit} bytes, not ${length}`);
    }
    // The other flags are those of shared memory, which is never agreed on.
    if (flags > (channel === UNSET ? 0 : Seek.FromEnd)) {
      throw new SystemError('EPROTO', `a frame has the unknown flags 0x${flags.toString(16)}`);
    }
    this.#headerFill = 0;
    this.#left = length;
    if (channel === UNSET) this.#packet = Buffer.allocUnsafe(length);
    else
      this.#handler.audioStart(channel, header.getInt32(8) * 2 ** 32 + header.getUint32(12), flags, length);
  }

  #takeBody(bytes: Uint8Array, at: number, size: number): void {
    const packet = this.#packet;
    packet?.set(bytes.subarray(at, at + size), packet.length - this.#left);
    this.#left -= size;
    if (!packet) this.#handler.audio(bytes, at, at + size);
    else if (this.#left === 0) {
      this.#packet = undefined;
      this.#handler.packet(packet);
    }
  }
}
