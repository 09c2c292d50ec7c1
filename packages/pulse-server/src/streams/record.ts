import { sampleSize } from '@pipeloom/dsp';
import type { RingNode } from '@pipeloom/graph';
import { type AudioSource, MAX_BLOCK_BYTES, type TagWriter, type Timeval } from '@pipeloom/pulse-protocol';
import { arena } from '@pipeloom/sys-native';
import type { Client } from '../clients/client.js';
import { Stream, type StreamHost, type StreamSpec } from './stream.js';
import { microsSince, timeOfDay } from './time.js';

/** What a client that stalls can catch up on, if its `maxlength` allows as much. */
const BACKLOG_SECONDS = 4;

/** Sends its client what the ring gets, in blocks of the fragment size. */
export class RecordStream extends Stream {
  readonly #source: AudioSource = {
    moveTo: (address, length) => this.ring.read(arena.u8.subarray(address, address + length)),
  };

  constructor(host: StreamHost, client: Client, spec: StreamSpec) {
    super(host, client, 'sourceOutput', spec);
  }

  resume(): void {
    const { ring, client } = this;
    if (!this.isAnnounced || this.isClosed) return;
    const most = MAX_BLOCK_BYTES - (MAX_BLOCK_BYTES % ring.frameSize);
    while (ring.filled >= this.#blockBytes && !client.connection.isBacklogged) {
      for (let left = this.#blockBytes; left > 0; left -= most) {
        client.connection.sendAudio(this.channel, this.#source, Math.min(left, most));
      }
    }
  }

  flush(): void {
    this.ring.readPosition = this.ring.writePosition;
  }

  writeBuffering(packet: TagWriter): void {
    packet.u32(this.buffering.maxlength).u32(this.buffering.fragsize);
  }

  writeTiming(reply: TagWriter, sent: Timeval): void {
    const timing = this.node?.timing();
    const running = timing !== undefined && timing.cycleTime > 0n && this.wantsToRun();
    reply.usec(0).usec(running ? Math.round(timing.delay * 1e6 + microsSince(timing.cycleTime)) : 0);
    reply
      .bool(running)
      .timeval(sent)
      .timeval(timeOfDay())
      .s64(this.ring.writePosition)
      .s64(this.ring.readPosition);
  }

  protected connect(node: RingNode): void {
    this.followRing(node, () => this.resume(), {
      xrun: () => this.client.warn('it reads its recording too slowly, so sound is lost'),
    });
  }

  protected applyBuffering(): void {
    this.node?.setWakeLevel(this.#blockBytes);
  }

  protected ringBytes(): number {
    const { format, rate, positions } = this.currentFormat;
    const second = rate * sampleSize(format) * positions.length;
    // A small `maxlength` must still leave room for the longest cycle.
    return Math.max(
      Math.min(this.buffering.maxlength, BACKLOG_SECONDS * second),
      2 * this.buffering.fragsize,
      second / 4,
    );
  }

  /** The ring cannot grow while it is recorded into, so a fragment that was enlarged later goes in parts. */
  get #blockBytes(): number {
    const { size, frameSize } = this.ring;
    return Math.min(this.buffering.fragsize, Math.max(frameSize, size / 2));
  }
}
