// As much of a Pulse client as a tunnel needs: one connection with one stream.
import { lookup } from 'node:dns/promises';
import { hostname } from 'node:os';
import type { AudioRing } from '@pipeloom/client';
import {
  Command,
  type CommandName,
  errorFromNumber,
  parseServerAddress,
  PulseConnection,
  TagReader,
  TagWriter,
  UNSET,
} from '@pipeloom/pulse-protocol';
import { type AudioFormat, dictOf, Hooks } from '@pipeloom/spa';
import { arena, connectTcp, connectUnix, type Guard, SystemError } from '@pipeloom/sys-native';

const VERSION = 13;
const PATIENCE_MS = 10_000;

export interface RemoteStreamOptions {
  readonly direction: 'playback' | 'record';
  readonly format: AudioFormat;
  readonly device: string | undefined;
  /** The delay to aim for. */
  readonly bytes: number;
  readonly frameSize: number;
}

interface RemoteEvents {
  /** The server has room for this much more. */
  request: [bytes: number];
  audio: [bytes: Uint8Array];
  underflow: [];
  lost: [error: Error];
}

export class PulseRemote extends Hooks<RemoteEvents> {
  readonly #connection: PulseConnection;
  readonly #calls = new Map<
    number,
    { name: string; resolve: (reply: TagReader) => void; reject: (error: Error) => void }
  >();
  readonly #guard: Guard;
  #tag = 0;
  #channel = 0;

  private constructor(fd: number, guard: Guard) {
    super();
    this.#guard = guard;
    this.#connection = new PulseConnection(fd, {
      packet: (body) => this.#receive(new TagReader(body)),
      audioStart: () => undefined,
      audio: (bytes, start, end) => this.emit('audio', bytes.subarray(start, end)),
      closed: (error) => this.#lose(error ?? new SystemError('ECONNRESET', 'the server has hung up')),
    });
  }

  static async connect(text: string, guard: Guard): Promise<PulseRemote> {
    const address = parseServerAddress(text);
    return new PulseRemote(
      address.family === 'unix'
        ? connectUnix(address.path)
        : connectTcp((await lookup(address.host)).address, address.port),
      guard,
    );
  }

  /** Logs in and makes the stream. A recording starts corked. */
  async open(
    { direction, format, device, bytes, frameSize }: RemoteStreamOptions,
    cookie: Uint8Array,
  ): Promise<void> {
    const cancel = this.#guard.after(PATIENCE_MS, () =>
      this.#lose(new SystemError('ETIMEDOUT', 'the server does not answer')),
    );
    const part = (share: number): number => Math.ceil((bytes * share) / frameSize) * frameSize;
    const plays = direction === 'playback';
    try {
      await this.#call('Auth', (packet) => packet.u32(VERSION).bytes(cookie));
      await this.#call('SetClientName', (packet) =>
        packet.proplist(dictOf({ 'application.name': 'pipeloom tunnel' })),
      );
      const reply = await this.#call(plays ? 'CreatePlaybackStream' : 'CreateRecordStream', (packet) => {
        packet.audioFormat(format).u32(UNSET).string(device).u32(UNSET).bool(!plays);
        // Playback starts half full, which leaves room to drift either way.
        if (plays)
          packet
            .u32(part(2))
            .u32(part(1))
            .u32(part(1 / 8))
            .u32(0)
            .gains(format.positions.map(() => 1));
        else packet.u32(part(1 / 4));
        for (let flag = 0; flag < 8; flag++) packet.bool(false);
        packet.bool(true).proplist(dictOf({ 'media.name': `Tunnel from ${hostname()}` }));
        if (!plays) packet.u32(UNSET);
      });
      this.#channel = reply.u32();
      reply.u32();
      if (plays) this.emit('request', reply.u32());
    } finally {
      cancel();
    }
  }

  /** Sends from the ring's read position on. */
  write(ring: AudioRing, length: number): void {
    this.#connection.sendAudio(
      this.#channel,
      { moveTo: (address, count) => ring.read(arena.u8.subarray(address, address + count)) },
      length,
    );
  }

  /** Starts playback, although the prebuffer may not be full. */
  trigger(): void {
    this.#connection.send(new TagWriter(Command.TriggerPlaybackStream, this.#tag++).u32(this.#channel));
  }

  corkRecording(corked: boolean): void {
    this.#connection.send(
      new TagWriter(Command.CorkRecordStream, this.#tag++).u32(this.#channel).bool(corked),
    );
  }

  close(): void {
    this.clear();
    this.#lose(new SystemError('ECANCELED', 'the tunnel is closed'));
  }

  #call(name: CommandName, write: (packet: TagWriter) => void): Promise<TagReader> {
    const tag = this.#tag++;
    const packet = new TagWriter(Command[name], tag);
    write(packet);
    this.#connection.send(packet);
    return new Promise((resolve, reject) => this.#calls.set(tag, { name, resolve, reject }));
  }

  #receive(packet: TagReader): void {
    const [command, tag] = [packet.u32(), packet.u32()];
    const call = this.#calls.get(tag);
    this.#calls.delete(tag);
    if (command === Command.Reply) call?.resolve(packet);
    else if (command === Command.Error) call?.reject(errorFromNumber(packet.u32(), call.name));
    else if (command === Command.Request && packet.u32() === this.#channel)
      this.emit('request', packet.u32());
    else if (command === Command.Underflow) this.emit('underflow');
    else if (command === Command.PlaybackStreamKilled || command === Command.RecordStreamKilled) {
      this.#lose(new SystemError('ECONNRESET', 'the server has ended the stream'));
    }
  }

  #lose(error: Error): void {
    this.#connection.close();
    for (const { reject } of this.#calls.values()) reject(error);
    this.#calls.clear();
    this.emit('lost', error);
    this.clear();
  }
}
