import { AudioRing, AudioStream, type ExportedNodeEvents } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { sampleSize } from '@pipeloom/dsp';
import type { RingEvents, RingNode } from '@pipeloom/graph';
import {
  Command,
  type CommandName,
  MAX_RATE,
  TagWriter,
  type Timeval,
  UNSET,
} from '@pipeloom/pulse-protocol';
import { type AudioFormat, declareKey, type Dict, dictOf, kind, type Listeners } from '@pipeloom/spa';
import { Guard, SystemError } from '@pipeloom/sys-native';
import type { Channel, Client } from '../clients/client.js';
import { readTuning } from '../config/settings.js';
import { type Catalog, FORMER_INDEX_KEY } from '../remote/catalog.js';
import { withDeadline } from '../remote/deadline.js';
import { deviceOf, isFullyLinked, type Volume } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';
import { deviceKindOf, deviceName, isMovable, type StreamRole } from '../remote/roles.js';
import { type Buffering, type BufferWish, playbackBuffering, recordBuffering } from './buffer-attr.js';
import { targetProps } from './target.js';

const log = logger('pulse.stream');
const AUTOCONNECT = declareKey('object', 'node.autoconnect', kind.boolean);
/** How long a stream may take to get its links. libpulse itself gives up after 30 s. */
const LINK_MS = 20_000;

/** How long compressed audio may be without a sink, as in a move. After that the player is better off with PCM. */
const UNLINKED_MS = 1000;

const closedError = (): SystemError => new SystemError('ECANCELED', 'the stream is closed');

export interface StreamSpec {
  readonly format: AudioFormat;
  /** What the client has said about the stream. */
  readonly ownProps: Dict;
  /** What follows from its flags and its target. */
  readonly flagProps: Dict;
  readonly buffering: BufferWish;
  readonly corked: boolean;
  readonly volume: Partial<Volume>;
  readonly quantumLimit: number;
}

export interface StreamDevice {
  readonly index: number;
  readonly name: string;
}

/** What a stream needs of the table that holds it. */
export interface StreamHost {
  add(stream: Stream): void;
  /** The view shows the stream's node. */
  place(stream: Stream, node: GraphNode): void;
  delete(stream: Stream): void;
  isSuspended(deviceIndex: number): boolean;
  /** Adds `stream.properties`, and applies `stream.rules`. */
  readonly configured: (props: Dict) => Dict;
}

/** What playback and record streams share. The ring is the stream's own, and its node lasts for one daemon. */
export abstract class Stream implements Channel {
  readonly client: Client;
  readonly role: StreamRole;
  readonly channel: number;
  readonly ring: AudioRing;
  /** For what runs on the stream's behalf outside its client's commands. A throw there ends this stream alone. */
  readonly guard: Guard = new Guard((error) => {
    log.error({ err: error }, `a stream of ${this.client.label} hit an internal error`);
    this.client.guard.run(() => this.kill(error.message));
  });
  index: number = UNSET;
  /** Where it was last linked. */
  device: StreamDevice | undefined;
  currentFormat: AudioFormat;
  buffering: Buffering;
  ownProps: Dict;
  corked: boolean;
  /** The client has had the reply to its request for the stream, so events may follow. */
  protected isAnnounced = false;
  protected audio: AudioStream | undefined;
  readonly #host: StreamHost;
  readonly #spec: StreamSpec;
  #flagProps: Dict;
  #volume: Partial<Volume>;
  #place: { readonly catalog: Catalog; readonly node: GraphNode } | undefined;
  #linking: { resolve: () => void; reject: (error: unknown) => void } | undefined;
  #cancelLoss: (() => void) | undefined;
  #toldSuspended = false;
  #closed = false;

  protected constructor(host: StreamHost, client: Client, role: StreamRole, spec: StreamSpec) {
    this.#host = host;
    this.client = client;
    this.role = role;
    this.#spec = spec;
    this.#flagProps = spec.flagProps;
    this.#volume = spec.volume;
    this.currentFormat = spec.format;
    this.ownProps = spec.ownProps;
    this.corked = spec.corked;
    this.channel = client.newChannel();
    this.buffering = this.#settle(spec.buffering);
    this.ring = new AudioRing(this.#frameBytes, this.ringBytes());
    client.channels.set(this.channel, this);
    host.add(this);
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  get followsDefault(): boolean {
    const place = this.#place;
    const moved = place?.catalog.remote.metadata('default')?.metadata.get(place.node.id, 'target.object');
    const isFree = moved === undefined ? !this.#flagProps.has('target.object') : moved === '-1';
    return isFree && (!place || isMovable(place.node));
  }

  get isSuspended(): boolean {
    return this.#host.isSuspended(this.device?.index ?? UNSET);
  }

  get bufferedMicros(): number {
    return this.microsOf(Math.max(0, this.ring.filled));
  }

  get deviceMicros(): number {
    return Math.round((this.node?.timing().delay ?? 0) * 1e6);
  }

  /** The latency that the client is told it has got. */
  get quantumMicros(): number {
    return this.microsOf(this.buffering.quantum * this.ring.frameSize);
  }

  /** Undefined while the daemon is away. */
  protected get node(): RingNode | undefined {
    return this.audio?.isClosed === false ? this.audio.node : undefined;
  }

  get #frameBytes(): number {
    return sampleSize(this.currentFormat.format) * this.currentFormat.positions.length;
  }

  /** Makes the stream's node, and resolves once that is linked. */
  async attach(catalog: Catalog): Promise<void> {
    const { remote } = catalog;
    const { gains, mute } = this.#volume;
    const audio = new AudioStream(remote.core, {
      direction: this.role === 'sinkInput' ? 'playback' : 'capture',
      format: this.currentFormat,
      ring: this.ring,
      props: dictOf(this.#nodeProps(), {
        'pipeloom.keep-volume': gains && true,
        'pipeloom.keep-mute': mute !== undefined || undefined,
      }),
      active: this.wantsToRun(),
      level: { channelVolumes: gains, mute },
    });
    this.audio = audio;
    this.#place = undefined;
    audio.node.setHeld(!this.wantsToRun());
    this.connect(audio.node);
    this.applyBuffering();
    const linked = new Promise<void>((resolve, reject) => (this.#linking = { resolve, reject }));
    const fail = (error: Error): void =>
      this.#linking ? this.#linking.reject(error) : this.lose(error.message);
    audio.listen(
      this.guard.wrapAll<Listeners<ExportedNodeEvents>>({
        error: fail,
        closed: (cause) => {
          this.#volume = { gains: audio.level.channelVolumes, mute: audio.level.mute };
          if (cause === 'removed') fail(new SystemError('ENOENT', 'its node was destroyed'));
          else this.#linking?.reject(remote.core.endReason ?? closedError());
        },
      }),
    );
    try {
      await withDeadline(
        Promise.all([linked, this.#findNode(catalog, audio)]),
        LINK_MS,
        'the session manager to link the stream',
      );
    } finally {
      this.#linking = undefined;
    }
  }

  /** Call it once the reply is on its way. */
  announce(): void {
    this.isAnnounced = true;
    this.#toldSuspended = this.isSuspended;
  }

  /** The daemon has gone. The next node must go where this one was. */
  noteLoss(lost: Catalog): void {
    this.#cancelLoss?.();
    const device = lost.get(deviceKindOf(this.role), this.device?.index ?? UNSET);
    const isDefault = device === lost.defaultDevice(deviceKindOf(this.role));
    if (!device) return;
    const target =
      this.followsDefault && isDefault ? { 'target.object': null } : targetProps(device, this.role);
    this.#flagProps = dictOf(this.#flagProps, target, { 'node.linger': true });
    this.#place = undefined;
  }

  reviewLinks(): void {
    const place = this.#place;
    if (!place || this.#closed) return;
    const { catalog, node } = place;
    const device = deviceOf(catalog.remote, node, this.role);
    this.#cancelLoss?.();
    if (!device) {
      if (this.currentFormat.codec && this.device && !this.#linking)
        this.#cancelLoss = this.guard.after(UNLINKED_MS, () =>
          this.lose('no sink takes its compressed audio'),
        );
      const isOrphan =
        this.device && !catalog.get(deviceKindOf(this.role), this.device.index) && !isMovable(node);
      if (isOrphan && !this.#linking) this.lose('its device has gone, and it has asked not to be moved');
      return;
    }
    if (isFullyLinked(catalog.remote, node, this.wantsToRun() ? 'strict' : 'tolerant'))
      this.#linking?.resolve();
    if (catalog.indexOf(device) === this.device?.index) return;
    this.device = { index: catalog.indexOf(device), name: deviceName(device, deviceKindOf(this.role)) };
    this.#toldSuspended = this.isSuspended;
    const event = this.event(this.role === 'sinkInput' ? 'PlaybackStreamMoved' : 'RecordStreamMoved');
    this.writeBuffering(event.u32(this.device.index).string(this.device.name).bool(this.isSuspended));
    this.tell(event.usec(this.quantumMicros));
    this.reviewActivity();
  }

  /** Starts or stops the node, after a change in anything that `wantsToRun` reads. */
  reviewActivity(): void {
    this.node?.setHeld(!this.wantsToRun());
    this.audio?.setActive(this.wantsToRun());
    if (this.isSuspended === this.#toldSuspended) return;
    this.#toldSuspended = this.isSuspended;
    this.tell(
      this.event(this.role === 'sinkInput' ? 'PlaybackStreamSuspended' : 'RecordStreamSuspended').bool(
        this.isSuspended,
      ),
    );
  }

  cork(corked: boolean): void {
    this.corked = corked;
    this.#updateProps();
    this.reviewActivity();
  }

  setBuffering(wish: BufferWish): void {
    this.buffering = this.#settle(wish);
    this.applyBuffering();
    this.#updateProps();
  }

  setRate(rate: number): void {
    if (!this.#flagProps.has('pulse.variable-rate'))
      throw new SystemError('EBADF', 'the stream has no VARIABLE_RATE flag');
    if (rate < 1 || rate > MAX_RATE) throw new SystemError('EINVAL', `${rate} Hz is out of range`);
    this.node?.setRate(rate);
    this.currentFormat = { ...this.currentFormat, rate };
  }

  setProps(own: Dict): void {
    const gone = [...this.ownProps.keys()].filter((key) => !own.has(key));
    this.ownProps = own;
    // The protocol has no way to take a property from a node, so it is left empty.
    this.node?.updateProperties(new Map(gone.map((key) => [key, ''])));
    this.#updateProps();
  }

  setVolume({ gains, mute }: Partial<Volume>): void {
    this.audio?.setLevel({ channelVolumes: gains, mute });
  }

  /** Ends a stream that has no device to go to. Compressed audio first gets the event that asks for another format. */
  lose(reason: string): void {
    if (this.currentFormat.codec && !this.#closed)
      this.tell(this.event('PlaybackStreamEvent').string('format-lost').proplist(new Map()));
    this.kill(reason);
  }

  kill(reason: string): void {
    if (this.#closed) return;
    log.info(`ending a stream of ${this.client.label}: ${reason}`);
    this.tell(this.event(this.role === 'sinkInput' ? 'PlaybackStreamKilled' : 'RecordStreamKilled'));
    this.close();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.client.channels.delete(this.channel);
    this.#host.delete(this);
    this.guard.close();
    this.#linking?.reject(closedError());
    void this.audio?.close();
    this.ring.close();
  }

  /** Adds the buffer sizes to a reply or an event. */
  abstract writeBuffering(packet: TagWriter): void;
  abstract writeTiming(reply: TagWriter, sent: Timeval): void;
  abstract flush(): void;
  /** Listens to a new node. */
  protected abstract connect(node: RingNode): void;
  protected abstract applyBuffering(): void;
  /** It is called before the subclass's fields exist. */
  protected abstract ringBytes(): number;

  protected wantsToRun(): boolean {
    return !this.corked && !this.isSuspended;
  }

  protected event(name: CommandName): TagWriter {
    return new TagWriter(Command[name]).u32(this.channel);
  }

  protected tell(event: TagWriter): void {
    if (this.isAnnounced) this.client.connection.send(event);
  }

  /** `process` may run in every cycle, and a listener from `guard.wrap` makes garbage with each call. */
  protected followRing(node: RingNode, process: () => void, rare: Listeners<RingEvents>): void {
    node.ringEvents.listen({ ...this.guard.wrapAll(rare), process: () => this.guard.run(process) });
  }

  protected microsOf(bytes: number): number {
    return Math.round((bytes / this.ring.frameSize / this.currentFormat.rate) * 1e6);
  }

  async #findNode(catalog: Catalog, audio: AudioStream): Promise<void> {
    const { view } = catalog.remote;
    const id = await audio.bound();
    const node = await view.until(() => audio.isClosed || view.get(id, 'Node'));
    if (node === true || audio.isClosed) return;
    this.index = catalog.indexOf(node);
    this.#place = { catalog, node };
    this.#host.place(this, node);
    if (!AUTOCONNECT.read(node.props)) this.#linking?.resolve();
    this.reviewLinks();
  }

  #settle(wish: BufferWish): Buffering {
    const tuning = readTuning(this.ownProps, this.client.tuning);
    const context = {
      frameBytes: this.#frameBytes,
      rate: this.currentFormat.rate,
      tuning,
      quantumLimit: this.#spec.quantumLimit,
    };
    return (this.role === 'sinkInput' ? playbackBuffering : recordBuffering)(wish, context);
  }

  #updateProps(): void {
    this.node?.updateProperties(this.#nodeProps());
  }

  #nodeProps(): Dict {
    const { client, buffering } = this;
    const { rate } = this.#spec.format;
    const sizes =
      this.role === 'sinkInput' ? (['tlength', 'prebuf', 'minreq'] as const) : (['fragsize'] as const);
    const state = {
      'node.latency': `${buffering.quantum}/${rate}`,
      'node.rate': this.#flagProps.has('stream.monitor') ? undefined : `1/${rate}`,
      'pulse.corked': this.corked,
      [FORMER_INDEX_KEY]: this.index === UNSET ? undefined : this.index,
      ...Object.fromEntries(
        (['maxlength', ...sizes] as const).map((key) => [`pulse.attr.${key}`, buffering[key]]),
      ),
    };
    return this.#host.configured(dictOf(client.props, this.ownProps, this.#flagProps, state));
  }
}
