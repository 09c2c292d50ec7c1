import { closeFd, duplicateFd, send, SystemError, WOULD_BLOCK } from '@pipeloom/sys-native';
import { Limits } from './limits.js';
import { HEADER_SIZE } from './message.js';

/** libpipewire has room for this many descriptors in one read, and drops the connection on more. */
const FDS_PER_SEND = 28;
const USUAL_SIZE = 8 * 1024;

interface QueuedFd {
  readonly fd: number;
  /** Where its message starts, counted in all the bytes ever queued. */
  readonly position: number;
}

/** Messages that wait to be written, with their own copies of the descriptors. */
export class Outbox {
  #bytes = Buffer.allocUnsafeSlow(USUAL_SIZE);
  #start = 0;
  #end = 0;
  #written = 0;
  readonly #fds: QueuedFd[] = [];

  get size(): number {
    return this.#end - this.#start;
  }

  add(id: number, opcode: number, seq: number, parts: readonly Uint8Array[], fds: readonly number[]): void {
    const size = parts.reduce((sum, part) => sum + part.length, 0);
    if (size > Limits.messageBytes) {
      throw new SystemError(
        'EMSGSIZE',
        `a message of ${size} bytes exceeds the limit of ${Limits.messageBytes}`,
      );
    }
    if (this.size + size > Limits.queuedBytes || this.#fds.length + fds.length > Limits.queuedFds) {
      throw new SystemError(
        'ENOBUFS',
        `the peer does not read: ${this.size} bytes and ${this.#fds.length} descriptors wait`,
      );
    }
    const position = this.#written + this.size;
    for (const fd of fds) this.#fds.push({ fd: duplicateFd(fd), position });
    this.#reserve(HEADER_SIZE + size);
    this.#end = this.#bytes.writeUInt32LE(id, this.#end);
    this.#end = this.#bytes.writeUInt32LE(((opcode << 24) | size) >>> 0, this.#end);
    this.#end = this.#bytes.writeInt32LE(seq, this.#end);
    this.#end = this.#bytes.writeUInt32LE(fds.length, this.#end);
    for (const part of parts) {
      this.#bytes.set(part, this.#end);
      this.#end += part.length;
    }
  }

  /** Writes as much as the socket takes, and says whether that was all. */
  flush(socket: number): boolean {
    while (this.size > 0) {
      // A message must not be complete before its descriptors, so stop short of the first that stays behind.
      const behind = this.#fds[FDS_PER_SEND];
      const size = behind ? Math.max(1, behind.position - this.#written) : this.size;
      const fds = this.#fds.slice(0, FDS_PER_SEND).map(({ fd }) => fd);
      const sent = send(socket, this.#bytes, this.#start, this.#start + size, fds);
      if (sent === WOULD_BLOCK) return false;
      this.#fds.splice(0, fds.length);
      fds.forEach(closeFd);
      this.#start += sent;
      this.#written += sent;
    }
    this.#start = this.#end = 0;
    if (this.#bytes.length > USUAL_SIZE) this.#bytes = Buffer.allocUnsafeSlow(USUAL_SIZE);
    return true;
  }

  close(): void {
    for (const { fd } of this.#fds.splice(0)) closeFd(fd);
    this.#start = this.#end = 0;
  }

  #reserve(size: number): void {
    if (this.#end + size <= this.#bytes.length) return;
    const bytes = Buffer.allocUnsafeSlow(2 * (this.size + size));
    this.#end = this.#bytes.copy(bytes, 0, this.#start, this.#end);
    this.#start = 0;
    this.#bytes = bytes;
  }
}
