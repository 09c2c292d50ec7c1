// Playback and capture as Node streams.
import { Readable, Writable } from 'node:stream';
import { sampleSize } from '@pipeloom/dsp';
import { AudioRing } from '@pipeloom/graph';
import { type AudioFormat, type Dict, dictOf } from '@pipeloom/spa';
import { pastGuards, SystemError } from '@pipeloom/sys-native';
import type { Core } from '../core/core.js';
import { AudioStream } from './audio-stream.js';

export interface PcmOptions {
  /** Interleaved. */
  readonly format: AudioFormat;
  readonly props: Dict;
  /** How long this thread may stall before sound is lost. */
  readonly bufferSeconds: number;
}

/** A ring, and the node that is on it now. The ring outlives a connection. */
export class PcmPort {
  readonly ring: AudioRing;
  stream: AudioStream | undefined;
  readonly #options: PcmOptions;
  readonly #direction: 'playback' | 'capture';
  readonly #owner: Readable | Writable;
  readonly #onProgress: () => void;

  constructor(
    owner: Readable | Writable,
    direction: 'playback' | 'capture',
    options: PcmOptions,
    onProgress: () => void,
  ) {
    const { format, rate, positions } = options.format;
    const frameSize = sampleSize(format) * positions.length;
    this.ring = new AudioRing(frameSize, Math.ceil(options.bufferSeconds * rate) * frameSize);
    this.#options = options;
    this.#direction = direction;
    this.#owner = owner;
    this.#onProgress = onProgress;
  }

  /** Makes the node. After a reconnect, it goes on where the last one was. What a lost connection means is the caller's to say. */
  attach(core: Core): AudioStream {
    const level = this.stream?.level;
    // A new daemon's devices may come later than this stream.
    const again = level && { 'pipeloom.keep-volume': true, 'pipeloom.keep-mute': true, 'node.linger': true };
    const { format, props } = this.#options;
    const stream = new AudioStream(core, {
      direction: this.#direction,
      format,
      ring: this.ring,
      props: dictOf(props, again),
      level,
    });
    stream.node.ringEvents.listen({
      process: pastGuards(this.#onProgress),
      xrun: pastGuards(() => this.#owner.emit('xrun')),
    });
    stream.listen({
      error: (error) => this.#owner.destroy(error),
      closed: (cause) => {
        if (cause === 'removed')
          this.#owner.destroy(new SystemError('ENOENT', 'the stream was removed from the graph'));
      },
    });
    this.stream = stream;
    queueMicrotask(this.#onProgress);
    return stream;
  }

  async close(): Promise<void> {
    await this.stream?.close();
    this.ring.close();
  }
}

type Done = (error?: Error | null) => void;

/** Plays what is written to it. `finish` comes once the graph has had all of it. */
export class PcmWritable extends Writable {
  readonly port: PcmPort;

  readonly #capacity: number;
  #writing: { rest: Uint8Array; done: Done } | undefined;
  #finishing: Done | undefined;
  #draining: AudioStream | undefined;

  constructor(options: PcmOptions) {
    super();
    this.port = new PcmPort(this, 'playback', options, () => this.#advance());
    this.#capacity = Math.ceil(options.bufferSeconds * options.format.rate) * this.port.ring.frameSize;
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: Done): void {
    this.#writing = { rest: chunk, done };
    this.#advance();
  }

  override _final(done: Done): void {
    this.#finishing = done;
    this.#advance();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.#writing?.done(error ?? new SystemError('ECANCELED', 'the stream was destroyed'));
    this.#writing = undefined;
    this.port.close().then(() => done(error), done);
  }

  #advance(): void {
    if (this.destroyed) return;
    const { ring, stream } = this.port;
    const writing = this.#writing;
    if (writing) {
      const room = Math.max(0, this.#capacity - ring.filled);
      writing.rest = writing.rest.subarray(ring.write(writing.rest.subarray(0, room)));
      if (writing.rest.length === 0) {
        this.#writing = undefined;
        writing.done();
      }
    }
    if (!stream || stream.isClosed) return;
    stream.node.setWakeLevel(this.#writing ? (this.#capacity * 7) / 8 : -1);
    const done = this.#finishing;
    if (!done || this.#draining === stream) return;
    this.#draining = stream;
    // If the node goes first, either its successor drains or this stream is destroyed.
    stream.node.drain().then(
      () => done(),
      () => undefined,
    );
  }
}

/** Gives what is recorded, in whole frames. When the reader falls behind by the whole buffer, it emits `xrun`. */
export class PcmReadable extends Readable {
  readonly port: PcmPort;
  #wanted = false;

  constructor(options: PcmOptions) {
    super();
    this.port = new PcmPort(this, 'capture', options, () => this.#advance());
  }

  override _read(): void {
    this.#wanted = true;
    this.#advance();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.port.close().then(() => done(error), done);
  }

  #advance(): void {
    if (this.destroyed || !this.#wanted) return;
    const { ring } = this.port;
    const chunk = Buffer.allocUnsafeSlow(Math.max(0, ring.filled));
    if (ring.read(chunk) === 0) return;
    this.#wanted = false;
    this.push(chunk);
  }
}
