import { sampleSize, silenceByte } from '@pipeloom/dsp';
import type { RingNode } from '@pipeloom/graph';
import { Seek, type TagWriter, type Timeval } from '@pipeloom/pulse-protocol';
import { Hooks } from '@pipeloom/spa';
import { arena, SystemError } from '@pipeloom/sys-native';
import type { Client } from '../clients/client.js';
import { readTuning } from '../config/settings.js';
import { Stream, type StreamHost, type StreamSpec } from './stream.js';
import { microsSince, timeOfDay } from './time.js';

/** The most frames that a cycle takes beyond the client's buffer, as a multiple of its quantum. */
const CYCLES_OF_SLACK = 2;

/** Asks its client for audio, and puts that into the ring where the client says. */
export class PlaybackStream extends Stream {
  /** Bytes that have been asked for and have not come. */
  #requested = 0;
  /** A ring position less the index that the client knows it by. A flush moves the two apart. */
  #skew = 0;
  /** Where the last flush has put the read position, which the data thread may not have done yet. */
  #floor = 0;
  /** The furthest that the write position has been before a seek took it back. */
  #furthest = 0;
  #dropping = false;
  #cancelIdling: (() => void) | undefined;
  #isIdle = false;
  readonly #reconnected = new Hooks<{ node: [] }>();

  constructor(host: StreamHost, client: Client, spec: StreamSpec) {
    super(host, client, 'sinkInput', spec);
  }

  get #readPosition(): number {
    return Math.max(this.ring.readPosition, this.#floor);
  }

  /** The bytes to ask for now, which count as asked for from here on. */
  takeMissing(least: number = 1): number {
    const { ring } = this;
    const wanted = this.buffering.tlength - this.#requested - (ring.writePosition - this.#readPosition);
    const missing = Math.min(wanted - (wanted % ring.frameSize), this.buffering.maxlength);
    if (missing < least) return 0;
    this.#requested += missing;
    return missing;
  }

  beginWrite(offset: number, seek: number, length: number): void {
    const { ring } = this;
    const [read, write] = [this.#readPosition, ring.writePosition];
    const end = (this.#furthest = Math.max(this.#furthest, write, read));
    const origin =
      seek === Seek.FromStart
        ? this.#skew
        : seek === Seek.FromRead
          ? read
          : seek === Seek.FromEnd
            ? end
            : write;
    const start = origin + offset;
    const overflows = start + length - read > this.buffering.maxlength;
    this.#dropping = overflows || read - start > MAX_LAG_BYTES;
    if (this.#dropping) {
      if (overflows) this.tell(this.event('Overflow'));
      this.#requested = Math.max(0, this.#requested - length);
      return;
    }
    // Whatever moves the write position counts as an answer to the requests, as on PulseAudio.
    this.#requested = Math.max(0, this.#requested - (start + length - write));
    const needed = start + length - ring.readPosition;
    if (needed > ring.size) ring.grow(needed);
    if (start !== write) {
      const silence = silenceByte(this.currentFormat.format);
      for (let at = end; at < start; at += ring.span(at, start - at).fill(silence).length);
      ring.writePosition = start;
    }
    if (this.#cancelIdling) this.#wake();
  }

  write(bytes: Uint8Array, start: number, end: number): void {
    if (this.#dropping) return;
    const { ring } = this;
    const position = ring.writePosition;
    const { size, address } = ring;
    // What lies behind the read position has come too late to be played.
    for (let from = start + Math.max(0, this.#readPosition - position); from < end;) {
      const offset = (position + from - start) % size;
      const count = Math.min(end - from, size - offset);
      if (bytes === arena.u8) arena.u8.copyWithin(address + offset, from, from + count);
      else arena.u8.set(bytes.subarray(from, from + count), address + offset);
      from += count;
    }
    ring.writePosition = position + end - start;
  }

  flush(): void {
    const { ring } = this;
    const read = this.#readPosition;
    const end = Math.max(read, Math.ceil(ring.writePosition / ring.frameSize) * ring.frameSize);
    this.#skew += end - read;
    ring.writePosition = this.#floor = this.#furthest = end;
    if (this.node) void this.node.flush();
    else ring.readPosition = end;
    queueMicrotask(this.guard.wrap(() => this.#request(1)));
  }

  trigger(): void {
    this.node?.trigger();
  }

  awaitPrebuffer(): void {
    this.node?.awaitPrebuffer();
  }

  /** Resolves once all has been played, even if the daemon is replaced on the way. */
  async drain(): Promise<void> {
    while (!this.isClosed) {
      const { node } = this;
      if (!node) await new Promise<void>((resolve) => this.#reconnected.once('node', resolve));
      else if (
        this.#isIdle ||
        (await node.drain().then(
          () => true,
          () => false,
        ))
      )
        return;
    }
    throw new SystemError('ENOENT', 'the stream has ended before it had drained');
  }

  writeBuffering(packet: TagWriter): void {
    const { maxlength, tlength, prebuf, minreq } = this.buffering;
    packet.u32(maxlength).u32(tlength).u32(prebuf).u32(minreq);
  }

  writeTiming(reply: TagWriter, sent: Timeval): void {
    const timing = this.node?.timing();
    // Without a prebuffer, time runs on through an underrun. GStreamer takes its clock from that.
    const keepsTime = this.buffering.prebuf === 0 && this.ring.readPosition > this.#floor;
    const playing = timing !== undefined && (timing.playing || keepsTime) && this.wantsToRun();
    const position = playing ? Math.max(timing.position, this.#floor) : this.#readPosition;
    const delay = timing ? Math.max(0, timing.delay * 1e6 - microsSince(timing.cycleTime)) : 0;
    const inState = (timing?.framesInState ?? 0) * this.ring.frameSize;
    reply.usec(Math.round(delay)).usec(0).bool(playing).timeval(sent).timeval(timeOfDay());
    reply.s64(this.ring.writePosition - this.#skew).s64(position - this.#skew);
    reply.u64(playing ? 0 : inState || -1).u64(playing ? inState : 0);
  }

  override close(): void {
    super.close();
    this.#reconnected.emit('node');
  }

  protected connect(node: RingNode): void {
    if (this.ring.readPosition < this.#floor) this.ring.readPosition = this.#floor;
    this.followRing(node, () => this.#request(this.buffering.minreq), {
      started: () => this.tell(this.event('Started')),
      xrun: (position) => this.#underflow(position),
    });
    this.#reconnected.emit('node');
  }

  protected applyBuffering(): void {
    const { node, buffering } = this;
    node?.setPrebuffer(buffering.prebuf);
    node?.setFreeRunning(buffering.prebuf === 0);
    node?.setWakeLevel(buffering.tlength - buffering.minreq);
    queueMicrotask(this.guard.wrap(() => this.#request(1)));
  }

  protected ringBytes(): number {
    const { tlength, quantum } = this.buffering;
    return (
      tlength +
      CYCLES_OF_SLACK * quantum * sampleSize(this.currentFormat.format) * this.currentFormat.positions.length
    );
  }

  protected override wantsToRun(): boolean {
    return super.wantsToRun() && !this.#isIdle;
  }

  #request(least: number): void {
    const missing = this.isAnnounced && !this.isClosed ? this.takeMissing(least) : 0;
    if (missing > 0) this.client.connection.sendRequest(this.channel, missing);
  }

  #underflow(position: number): void {
    const event = this.event('Underflow');
    this.tell(this.client.version >= 23 ? event.s64(position - this.#skew) : event);
    // Less than a usual request may be all that keeps the prebuffer from filling.
    this.#request(1);
    const { idleSeconds } = readTuning(this.ownProps, this.client.tuning);
    if (idleSeconds <= 0 || this.ring.filled > 0) return;
    this.#cancelIdling ??= this.guard.after(Math.min(idleSeconds * 1000, 2 ** 31 - 1), () => {
      this.#isIdle = true;
      this.reviewActivity();
    });
  }

  #wake(): void {
    this.#cancelIdling?.();
    this.#cancelIdling = undefined;
    this.#isIdle = false;
    this.reviewActivity();
  }
}

/** The ring's counters cannot tell a write position further behind than this from one that is ahead. */
const MAX_LAG_BYTES = 2 ** 30;
