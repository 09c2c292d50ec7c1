import { logger, printable } from '@pipeloom/context';
import { PulseConnection } from '@pipeloom/pulse-protocol';
import { type Dict, dictOf } from '@pipeloom/spa';
import { Guard, SystemError } from '@pipeloom/sys-native';
import type { ClientSettings, Quirk } from '../config/client-rules.js';
import { DEFAULT_TUNING, type Tuning } from '../config/settings.js';
import { Limits } from '../limits.js';
import type { Peer } from './peer.js';
import { acceptedProps } from './proplist.js';

const log = logger('pulse.client');
/** After so many, a client's mistakes are logged at a lower level. */
const WARNINGS_PER_CLIENT = 8;

/** A stream or an upload, under the number that the client knows it by. */
export interface Channel {
  /** A block of audio begins. `seek` is a `Seek`. */
  beginWrite?(offset: number, seek: number, length: number): void;
  write?(bytes: Uint8Array, start: number, end: number): void;
  /** The client's socket has room again. */
  resume?(): void;
  /** It must take itself out of the client's `channels`. */
  close(): void;
}

/** What a client needs of whoever has let it in. */
export interface ClientHost {
  /** Applies `pulse.rules`. */
  readonly settingsFor: (props: Dict) => ClientSettings;
  /** Makes what takes the client's commands. A throw from that ends the connection. */
  readonly serve: (client: Client) => { receive(body: Buffer): void };
  /** What the user should hear about properties that a client has sent. */
  readonly problemsOf: (sent: Dict, restricted: boolean) => string[];
  /** The client has said its name, or changed its properties. */
  readonly described: (client: Client) => void;
  readonly closed: (client: Client) => void;
}

/** One connection of a Pulse program, and the owner of its streams. */
export class Client {
  readonly index: number;
  readonly peer: Peer;
  readonly connection: PulseConnection;
  readonly channels: Map<number, Channel> = new Map();
  /** For what runs on the client's behalf outside a command. A throw there drops this client alone. */
  readonly guard: Guard = new Guard((error) => {
    this.#logFault(error);
    this.close();
  });
  /** The protocol version that both sides speak. 0 until the client has said which it has. */
  version = 0;
  /** What the client has said about itself. It is listed only once it has. */
  ownProps: Dict | undefined;
  /** The same, after pulse.rules. */
  props: Dict;
  quirks: ReadonlySet<Quirk> = new Set();
  tuning: Tuning = DEFAULT_TUNING;

  readonly #host: ClientHost;
  readonly #endHandshake: () => void;
  #nextChannel = 0;
  /** Where the block of audio that is arriving belongs. */
  #writing = -1;
  #warnings = 0;
  #closed = false;

  constructor(index: number, fd: number, peer: Peer, host: ClientHost) {
    this.#host = host;
    this.index = index;
    this.peer = peer;
    this.props = peer.props;
    const commands = host.serve(this);
    this.connection = new PulseConnection(fd, {
      packet: (body) => commands.receive(body),
      // Audio for a channel that is gone was sent before the client heard of that.
      audioStart: (channel, offset, seek, length) => {
        this.#writing = channel;
        this.channels.get(channel)?.beginWrite?.(offset, seek, length);
      },
      audio: (bytes, start, end) => this.channels.get(this.#writing)?.write?.(bytes, start, end),
      drained: () => this.channels.forEach((channel) => channel.resume?.()),
      closed: (error) => this.close(error?.message),
    });
    this.#endHandshake = this.guard.after(Limits.handshakeMs, () =>
      this.close('it has not introduced itself'),
    );
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** For the log: "mpv (pid 12)". */
  get label(): string {
    const name = this.props.get('application.name') ?? 'a nameless client';
    return `${printable(name.slice(0, 80))} (${this.peer.origin})`;
  }

  /** Those of the properties that it may set, under the graph's names. The log hears of any without effect. */
  accept(sent: Dict): Map<string, string> {
    const { restricted } = this.peer;
    // The name for the log may be among these very properties.
    for (const message of this.#host.problemsOf(sent, restricted)) queueMicrotask(() => this.warn(message));
    return acceptedProps(sent, restricted);
  }

  setProps(own: Dict): void {
    this.#endHandshake();
    this.ownProps = own;
    const ruled = this.#host.settingsFor(dictOf(own, this.peer.props));
    this.props = ruled.props;
    this.quirks = ruled.quirks;
    this.tuning = ruled.tuning;
    this.#host.described(this);
  }

  /** The number for one more stream. Numbers are not used again, since audio for an old one may still come. */
  newChannel(): number {
    if (this.#closed) throw new SystemError('ECONNRESET', 'the client is gone');
    if (this.channels.size < Limits.streamsPerClient) return this.#nextChannel++;
    throw new SystemError('E2BIG', `a client may have ${Limits.streamsPerClient} streams`);
  }

  /** Throws EACCES for a restricted client. */
  requireTrust(action: string): void {
    if (this.peer.restricted) throw new SystemError('EACCES', `a restricted client may not ${action}`);
  }

  warn(message: string): void {
    log[this.#warnings++ < WARNINGS_PER_CLIENT ? 'warn' : 'info'](`${this.label}: ${printable(message)}`);
  }

  close(reason?: string): void {
    if (this.#closed) return;
    this.#closed = true;
    if (reason !== undefined) log.warn(`dropped ${this.label}: ${reason}`);
    this.guard.close();
    this.connection.close();
    for (const channel of this.channels.values()) {
      try {
        channel.close();
      } catch (error) {
        this.#logFault(error);
      }
    }
    this.#host.closed(this);
  }

  #logFault(error: unknown): void {
    log.error({ err: error }, `dropped ${this.label}: it hit an internal error`);
  }
}
