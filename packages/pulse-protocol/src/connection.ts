import {
  type Address,
  arena,
  closeFd,
  FdWatcher,
  Mapping,
  Poll,
  receive,
  send,
  SystemError,
  WOULD_BLOCK,
} from '@pipeloom/sys-native';
import { Command } from './commands.js';
import { FrameDecoder, type FrameHandler, HEADER_BYTES, writeFrameHeader, writeWord } from './frames.js';
import { TagWriter } from './tag-writer.js';

/** A peer that leaves more than this unread is dropped. */
export const MAX_BACKLOG_BYTES: number = 4 * 1024 * 1024;
/** The largest block of audio that libpulse's memory pool takes. */
export const MAX_BLOCK_BYTES: number = 64 * 1024;
const READ_BYTES = 64 * 1024;

export interface ConnectionHandler extends FrameHandler {
  /** All that was queued has gone out. */
  drained?(): void;
  /** The connection has ended, other than by `close`. An error means that it was not a plain hang-up. */
  closed(error: Error | undefined): void;
}

/** Where the audio for a block comes from. */
export interface AudioSource {
  moveTo(address: Address, length: number): void;
}

// All connections share these, so an idle one holds no buffer. They lie in the arena as rings do: a header
// and its audio then take one system call, and one copy that makes no garbage.
let scratch: { readonly incoming: Address; readonly outgoing: Address } | undefined;

function sharedScratch(): NonNullable<typeof scratch> {
  if (scratch) return scratch;
  const { address } = Mapping.allocate(READ_BYTES + HEADER_BYTES + MAX_BLOCK_BYTES);
  return (scratch = { incoming: address, outgoing: address + READ_BYTES });
}

/** The one packet that is sent in every cycle. Its last two values are filled in each time. */
const requestFrame = new TagWriter(Command.Request).u32(0).u32(0).frame();

/** Frames over a non-blocking stream socket, which it owns. Sending never throws and never calls back. */
export class PulseConnection {
  readonly #fd: number;
  readonly #handler: ConnectionHandler;
  readonly #decoder: FrameDecoder;
  readonly #watcher: FdWatcher;
  readonly #scratch = sharedScratch();
  #backlog: Buffer | undefined;
  #backlogStart = 0;
  #backlogEnd = 0;
  /** `failing`: a send went wrong, and the handler hears of it once the sender has returned. */
  #state: 'open' | 'failing' | 'closed' = 'open';

  constructor(fd: number, handler: ConnectionHandler) {
    this.#fd = fd;
    this.#handler = handler;
    this.#decoder = new FrameDecoder(handler);
    this.#watcher = new FdWatcher(fd, Poll.In, (events) => this.#serve(events));
  }

  /** Whether the peer has left so much unread that the socket is full. */
  get isBacklogged(): boolean {
    return this.#backlog !== undefined;
  }

  send(packet: TagWriter): void {
    this.sendFrame(packet.frame());
  }

  /** Sends a finished frame, such as one that goes to many peers. */
  sendFrame(frame: Uint8Array): void {
    this.#write(frame, 0, frame.length);
  }

  /** Asks for more audio, without allocating. */
  sendRequest(channel: number, bytes: number): void {
    writeWord(requestFrame, requestFrame.length - 9, channel);
    writeWord(requestFrame, requestFrame.length - 4, bytes);
    this.sendFrame(requestFrame);
  }

  /** @param length At most MAX_BLOCK_BYTES. */
  sendAudio(channel: number, source: AudioSource, length: number): void {
    const start = this.#scratch.outgoing;
    writeFrameHeader(arena.u8, start, length, channel);
    source.moveTo(start + HEADER_BYTES, length);
    this.#write(arena.u8, start, start + HEADER_BYTES + length);
  }

  close(): void {
    if (this.#state === 'closed') return;
    this.#state = 'closed';
    this.#backlog = undefined;
    this.#decoder.stop();
    this.#watcher.close();
    closeFd(this.#fd);
  }

  #serve(events: number): void {
    try {
      if (events & Poll.Out) this.#flush();
      if (events !== Poll.Out && this.#state === 'open') this.#read();
    } catch (error) {
      this.#end(error as Error);
    }
  }

  /** One read for each turn of the loop, so that a busy peer cannot starve the others. */
  #read(): void {
    const start = this.#scratch.incoming;
    const size = receive(this.#fd, arena.u8, start, start + READ_BYTES);
    if (size === 0) this.#end(undefined);
    else if (size !== WOULD_BLOCK) this.#decoder.push(arena.u8, start, start + size);
  }

  #write(bytes: Uint8Array, start: number, end: number): void {
    if (this.#state !== 'open') return;
    try {
      const sent = this.#backlog ? 0 : Math.max(0, send(this.#fd, bytes, start, end));
      if (start + sent < end) this.#queue(bytes.subarray(start + sent, end));
    } catch (error) {
      this.#state = 'failing';
      this.#decoder.stop();
      queueMicrotask(() => this.#end(error as Error));
    }
  }

  #queue(bytes: Uint8Array): void {
    const waiting = this.#backlogEnd - this.#backlogStart;
    if (waiting > MAX_BACKLOG_BYTES) {
      throw new SystemError('ENOBUFS', `it does not read its socket: ${waiting} bytes wait`);
    }
    if (!this.#backlog || this.#backlogEnd + bytes.length > this.#backlog.length) {
      const larger = Buffer.allocUnsafeSlow(2 * waiting + bytes.length);
      this.#backlog?.copy(larger, 0, this.#backlogStart, this.#backlogEnd);
      this.#backlog = larger;
      this.#backlogStart = 0;
      this.#backlogEnd = waiting;
    }
    this.#backlog.set(bytes, this.#backlogEnd);
    this.#backlogEnd += bytes.length;
    this.#watcher.setEvents(Poll.In | Poll.Out);
  }

  #flush(): void {
    if (!this.#backlog) return;
    this.#backlogStart += Math.max(0, send(this.#fd, this.#backlog, this.#backlogStart, this.#backlogEnd));
    if (this.#backlogStart < this.#backlogEnd) return;
    this.#backlog = undefined;
    this.#backlogStart = this.#backlogEnd = 0;
    this.#watcher.setEvents(Poll.In);
    this.#handler.drained?.();
  }

  #end(error: (Error & { code?: string }) | undefined): void {
    if (this.#state === 'closed') return;
    this.close();
    this.#handler.closed(error?.code === 'EPIPE' || error?.code === 'ECONNRESET' ? undefined : error);
  }
}
