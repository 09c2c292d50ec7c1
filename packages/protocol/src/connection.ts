import { decodePod, encodePod, type Pod } from '@pipeloom/spa';
import { closeFd, FdWatcher, messageOf, Poll, resultOf, SystemError } from '@pipeloom/sys-native';
import { encodeArgs } from './encode.js';
import { type Frame, Inbox } from './inbox.js';
import { generationFooter, generationOf, type Message } from './message.js';
import { Outbox } from './outbox.js';
import type { Args, MessageSpec } from './schema.js';

export interface ConnectionOwner {
  /** Anything that this throws ends the connection. */
  message(message: Message): void;
  /**
   * The connection has ended, other than by `close`: with EPIPE or ECONNRESET when the peer left.
   * It is never called from within `send` or `flush`.
   */
  closed(error: SystemError): void;
  /** Reading has failed, and the connection is about to end. It is the last chance to tell the peer why. */
  refusing?(error: unknown): void;
  /** The registry generation to tell the peer. Without it, the peer's is sent back, as a client does. */
  generation?(): number;
}

/** Sees each message that is sent or received. */
export type Tracer = (direction: 'in' | 'out', message: Message) => void;

const SEQ_MASK = 0x3fffffff;
const ASYNC_BIT = 0x40000000;
/** Reads for one wake-up, so that a peer that floods leaves time for the others. */
const READS_PER_TURN = 4;
const POD_HEADER_SIZE = 8;

/** One end of a native-protocol socket. Control thread only. */
export class Connection {
  /** The newest registry generation that the peer has told. */
  peerGeneration = 0;
  tracer: Tracer | undefined;

  readonly #socket: number;
  readonly #owner: ConnectionOwner;
  readonly #watcher: FdWatcher;
  readonly #inbox = new Inbox();
  readonly #outbox = new Outbox();
  #seq = 0;
  #sentGeneration = 0;
  #pauses = 0;
  #flushTimer: NodeJS.Immediate | undefined;
  #socketFull = false;
  /** Once a write has failed, what the peer has already sent is still read. */
  #writable = true;
  #state: 'open' | 'failing' | 'closed' = 'open';

  /** Takes over `socket`, which must be non-blocking. */
  constructor(socket: number, owner: ConnectionOwner) {
    this.#socket = socket;
    this.#owner = owner;
    this.#watcher = new FdWatcher(socket, Poll.In, (events) => this.#onReady(events));
  }

  get isOpen(): boolean {
    return this.#state === 'open';
  }

  /** The `seq` argument for a sync, ping or enumParams that is sent next. No two in flight are equal. */
  get nextSeq(): number {
    return ASYNC_BIT | this.#seq;
  }

  /**
   * Queues a message for object `id`. All of one turn of the event loop go out together. Descriptors in
   * `args` are copied and stay the caller's. After the connection has ended, this does nothing.
   */
  send<M extends MessageSpec>(id: number, spec: M, args: Args<M>): void {
    if (!this.isOpen || !this.#writable) return;
    const fds: number[] = [];
    const body = encodeArgs(spec, args, fds);
    const parts = [encodePod(body)];
    const generation = this.#owner.generation?.() ?? this.peerGeneration;
    if (generation !== this.#sentGeneration) parts.push(encodePod(generationFooter(generation)));
    try {
      this.#outbox.add(id, spec.opcode, this.#seq, parts, fds);
    } catch (error) {
      this.#fail(error);
      return;
    }
    this.tracer?.('out', { id, opcode: spec.opcode, seq: this.#seq, body, fds });
    this.#sentGeneration = generation;
    this.#seq = (this.#seq + 1) & SEQ_MASK;
    if (!this.#socketFull) this.#flushTimer ??= setImmediate(() => this.flush());
  }

  /** Writes what is queued now, as far as the socket takes it. The rest follows by itself. */
  flush(): void {
    clearImmediate(this.#flushTimer);
    this.#flushTimer = undefined;
    if (this.#state === 'closed' || !this.#writable) return;
    try {
      this.#socketFull = !this.#outbox.flush(this.#socket);
    } catch (error) {
      this.#writable = this.#socketFull = false;
      this.#outbox.close();
      setImmediate(() => {
        this.#read(Infinity);
        this.#fail(error);
      });
    }
    this.#watch();
  }

  /** Holds back incoming messages until each `pause` has had its `resume`. */
  pause(): void {
    this.#pauses++;
    this.#watch();
  }

  resume(): void {
    if (--this.#pauses > 0) return;
    this.#watch();
    setImmediate(() => this.#read(0));
  }

  /** Whether the open connection keeps the process running. At first it does. */
  keepAlive(holding: boolean): void {
    this.#watcher.keepAlive(holding);
  }

  /** Writes what the socket still takes, and closes it. */
  close(): void {
    if (this.#state === 'closed') return;
    this.flush();
    this.#state = 'closed';
    this.#watcher.close();
    this.#inbox.close();
    this.#outbox.close();
    closeFd(this.#socket);
  }

  get #reading(): boolean {
    return this.isOpen && this.#pauses === 0;
  }

  #watch(): void {
    this.#watcher.setEvents((this.#reading ? Poll.In : 0) | (this.#socketFull ? Poll.Out : 0));
  }

  #onReady(events: number): void {
    if (events & Poll.Out) this.flush();
    if (this.#reading) this.#read(READS_PER_TURN);
    else if (events & (Poll.HangUp | Poll.Error)) this.#fail(hungUp());
  }

  #read(maxReads: number): void {
    try {
      for (let reads = 0; this.#reading;) {
        const frame = this.#inbox.next();
        if (frame) {
          this.#deliver(frame);
          continue;
        }
        const result = reads++ < maxReads ? this.#inbox.fill(this.#socket) : 'blocked';
        if (result === 'ended') throw hungUp();
        if (result === 'blocked') return;
      }
    } catch (error) {
      if (this.isOpen) this.#owner.refusing?.(error);
      this.#fail(error);
    }
  }

  #deliver({ id, opcode, seq, payload, fds }: Frame): void {
    try {
      let body: Pod | undefined;
      if (payload.length > 0) {
        body = decodePod(payload);
        const footer = payload.subarray(POD_HEADER_SIZE + Math.ceil(payload.readUInt32LE(0) / 8) * 8);
        // A footer counts even when its message turns out to be for an object that is gone.
        if (footer.length > 0)
          this.peerGeneration = Math.max(this.peerGeneration, generationOf(decodePod(footer)));
      }
      const message = { id, opcode, seq, body, fds };
      this.tracer?.('in', message);
      this.#owner.message(message);
    } finally {
      fds.forEach(closeFd);
    }
  }

  #fail(cause: unknown): void {
    if (!this.isOpen) return;
    this.#state = 'failing';
    const error =
      cause instanceof SystemError ? cause : SystemError.fromResult(resultOf(cause), messageOf(cause));
    queueMicrotask(() => {
      if (this.#state === 'closed') return;
      this.close();
      this.#owner.closed(error);
    });
  }
}

const hungUp = (): SystemError => new SystemError('EPIPE', 'the peer closed the connection');
