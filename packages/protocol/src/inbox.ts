import { closeFd, receive, SystemError, WOULD_BLOCK } from '@pipeloom/sys-native';
import { Limits } from './limits.js';
import { HEADER_SIZE } from './message.js';

/** A message whose payload is not read yet. Its descriptors are the taker's to close. */
export interface Frame {
  readonly id: number;
  readonly opcode: number;
  readonly seq: number;
  /** Valid until the next `fill`. */
  readonly payload: Buffer;
  readonly fds: readonly number[];
}

const USUAL_SIZE = 16 * 1024;

/** Cuts the bytes and descriptors that arrive on a socket into frames. */
export class Inbox {
  #bytes = Buffer.allocUnsafeSlow(USUAL_SIZE);
  #start = 0;
  #end = 0;
  readonly #fds: number[] = [];

  /** Reads once, when `next` has no more frames. */
  fill(socket: number): 'data' | 'blocked' | 'ended' {
    this.#makeRoom();
    const size = receive(socket, this.#bytes, this.#end, this.#bytes.length, this.#fds);
    if (size === WOULD_BLOCK) return 'blocked';
    if (this.#fds.length > Limits.receivedFds) {
      throw new SystemError('ENOSPC', `more than ${Limits.receivedFds} descriptors wait for their messages`);
    }
    this.#end += size;
    return size === 0 ? 'ended' : 'data';
  }

  next(): Frame | undefined {
    const start = this.#start;
    const end = start + this.#frameSize();
    if (end > this.#end) return undefined;
    const fdCount = this.#bytes.readUInt32LE(start + 12);
    if (fdCount > this.#fds.length) {
      throw new SystemError('EPROTO', `a message has ${fdCount} descriptors, but ${this.#fds.length} came`);
    }
    this.#start = end;
    return {
      id: this.#bytes.readUInt32LE(start),
      opcode: this.#bytes.readUInt8(start + 7),
      seq: this.#bytes.readInt32LE(start + 8),
      payload: this.#bytes.subarray(start + HEADER_SIZE, end),
      fds: this.#fds.splice(0, fdCount),
    };
  }

  close(): void {
    this.#fds.splice(0).forEach(closeFd);
  }

  /** The size of the next frame, as far as it is known. */
  #frameSize(): number {
    if (this.#end - this.#start < HEADER_SIZE) return HEADER_SIZE;
    const size = this.#bytes.readUIntLE(this.#start + 4, 3);
    if (size > Limits.messageBytes) {
      throw new SystemError(
        'EMSGSIZE',
        `a message of ${size} bytes exceeds the limit of ${Limits.messageBytes}`,
      );
    }
    return HEADER_SIZE + size;
  }

  /** Moves the begun frame to the front of a buffer that holds all of it. */
  #makeRoom(): void {
    const size = Math.max(USUAL_SIZE, this.#frameSize());
    if (size === this.#bytes.length && this.#start === 0) return;
    const target = size === this.#bytes.length ? this.#bytes : Buffer.allocUnsafeSlow(size);
    this.#end = this.#bytes.copy(target, 0, this.#start, this.#end);
    this.#start = 0;
    this.#bytes = target;
  }
}
