import type { Readable, Writable } from 'node:stream';

/** Such as `{ 'media.role': 'Game' }`. The names are PipeWire's. */
export type Properties = Readonly<Record<string, string | number | boolean>>;

/** A node: one from the graph, its id, or its `node.name`. */
export type NodeRef = NodeInfo | number | string;

export interface Cancellable {
  /** Rejects the call with the signal's reason, or closes what it has made. */
  readonly signal?: AbortSignal;
}

export interface ConnectOptions extends Cancellable {
  /** The name or path of the daemon's socket. The default is that of PIPEWIRE_REMOTE, or `pipewire-0`. */
  readonly remote?: string;
  /** The `application.name` that mixers show. */
  readonly name?: string;
  /** When the daemon goes away, waits for the next, and makes streams and devices again. Links are not. */
  readonly reconnect?: boolean;
}

interface ObjectInfo {
  /** The daemon gives an id out again once its object is gone. A serial it does not. */
  readonly id: number;
  readonly serial: number;
  readonly name: string;
  readonly properties: Readonly<Record<string, string>>;
}

export interface NodeInfo extends ObjectInfo {
  readonly type: 'node';
  /** Such as `Audio/Sink` or `Stream/Output/Audio`. */
  readonly mediaClass: string | undefined;
  readonly state: 'creating' | 'suspended' | 'idle' | 'running' | 'error';
  /** As a slider shows it: 0.5 is 50 %, and scales samples by 0.125. */
  readonly volume: number | undefined;
  readonly muted: boolean | undefined;
}

export interface PortInfo extends ObjectInfo {
  readonly type: 'port';
  readonly nodeId: number;
  readonly direction: 'input' | 'output';
}

export interface LinkInfo extends ObjectInfo {
  readonly type: 'link';
  readonly outputNodeId: number;
  readonly outputPortId: number;
  readonly inputNodeId: number;
  readonly inputPortId: number;
  /** Whether media flows. */
  readonly active: boolean;
}

export interface ClientInfo extends ObjectInfo {
  readonly type: 'client';
}

/** A sound card. */
export interface DeviceInfo extends ObjectInfo {
  readonly type: 'device';
}

/** A snapshot, which never changes. */
export type GraphObject = NodeInfo | PortInfo | LinkInfo | ClientInfo | DeviceInfo;

/** An error from pipeloom. `code` is the name of an errno, such as `ENOENT`. */
export interface PipeloomError extends Error {
  readonly code: string;
}

export interface Emitter<Events extends { [Name in keyof Events]: unknown[] }> {
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): this;
  once<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): this;
  off<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): this;
}

export interface NodeOptions extends Cancellable {
  /** The `node.name`. */
  readonly name?: string;
  readonly properties?: Properties;
}

export interface StreamOptions extends NodeOptions {
  /** Where to link it. Without a target, audio goes to or comes from the default. */
  readonly target?: NodeRef;
}

export interface AudioOptions extends StreamOptions {
  /** Interleaved and little-endian. The default is `f32`. */
  readonly format?: 'u8' | 's16' | 's24' | 's32' | 'f32' | 'f64';
  /** The default is 48000. */
  readonly rate?: number;
  /** The default is 2. */
  readonly channels?: number;
  /** The length of a cycle to ask the graph for, in seconds. */
  readonly latency?: number;
  /** The seconds for which the program may stall before sound is lost: 0.5 for playback, 4 for capture. */
  readonly buffer?: number;
}

export interface RecordOptions extends AudioOptions {
  /** Records only what the program of this `application.name` plays. It waits for that program. */
  readonly application?: string;
  /** Records what a sink plays, where `target` is its name or is left out. */
  readonly monitor?: boolean;
}

export interface SinkOptions extends NodeOptions {
  readonly name: string;
  readonly channels?: number;
}

export interface FilterOptions extends SinkOptions, StreamOptions {
  readonly name: string;
  /** A module whose default export is a `FilterFactory`. It runs on the data thread, so it cannot be a closure. */
  readonly module: string | URL;
  /** Plain data for the factory. */
  readonly options?: unknown;
}

/** Is called for each sample rate. What it returns runs once in each cycle, and must not block or allocate. */
export type FilterFactory<Options = unknown> = (setup: {
  readonly rate: number;
  readonly channels: number;
  readonly options: Options;
}) => (inputs: readonly Float32Array[], outputs: readonly Float32Array[], frames: number) => void;

/** Something that a connection has put into the graph. It emits `error` if it ends by itself. */
export interface Handle<Events extends { [Name in keyof Events]: unknown[] } = object> extends Emitter<
  Events & { error: [error: PipeloomError]; close: [] }
> {
  /** That of its node. It changes with a reconnect. */
  readonly id: number | undefined;
  close(): Promise<void>;
}

export interface MidiMessage {
  /** One MIDI 1.0 message, from its status byte on. */
  readonly bytes: Uint8Array;
  /** The seconds for which the node had run when the message came. */
  readonly seconds: number;
}

export interface MidiOutput extends Handle {
  /** Messages go out in order. `seconds` counts from the first link, and a time that has passed means now. */
  send(bytes: Uint8Array | readonly number[], seconds?: number): void;
  /** Resolves once the graph has had every message. */
  drain(): Promise<void>;
}

export type MidiInput = Handle<{ message: [message: MidiMessage]; overflow: [] }>;

export type PixelFormat =
  'RGBA' | 'BGRA' | 'RGBx' | 'BGRx' | 'ARGB' | 'ABGR' | 'RGB' | 'BGR' | 'YUY2' | 'UYVY' | 'GRAY8';

export interface VideoOutputOptions extends NodeOptions {
  readonly width: number;
  readonly height: number;
  /** The default is `RGBA`. */
  readonly format?: PixelFormat;
  /** Frames per second. The default is 30. */
  readonly frameRate?: number;
}

export interface VideoOutput extends Handle {
  /** Queues one frame, whose rows have no padding. It waits while the queue is full, as it is without a viewer. */
  write(frame: Uint8Array): Promise<void>;
}

export interface VideoInputOptions extends StreamOptions {
  /** Left out, the source chooses. */
  readonly format?: PixelFormat;
}

export interface VideoFrame {
  readonly format: PixelFormat;
  readonly width: number;
  readonly height: number;
  /** The rows, with no padding between them. */
  readonly data: Uint8Array;
  /** In nanoseconds of `process.hrtime.bigint()`. */
  readonly time: bigint;
}

export type VideoInput = Handle<{ frame: [frame: VideoFrame] }>;

export interface ConnectionEvents {
  added: [object: GraphObject];
  changed: [object: GraphObject];
  removed: [object: GraphObject];
  /** The daemon has gone. Without `reconnect`, all that the connection has made ends with this error. */
  lost: [error: PipeloomError];
  reconnected: [];
}

/** A connection to a daemon. It keeps the process running until it is closed. */
export interface Connection extends Emitter<ConnectionEvents> {
  /** The graph as it is now, oldest first. */
  objects(): GraphObject[];
  objects<Type extends GraphObject['type']>(type: Type): Extract<GraphObject, { type: Type }>[];
  node(ref: NodeRef): NodeInfo | undefined;
  defaultNode(kind: 'sink' | 'source'): NodeInfo | undefined;
  /** Resolves with the first truthy result of `find`, which is asked now and after each change of the graph. */
  waitFor<Found>(find: () => Found | undefined | false, options?: Cancellable): Promise<Found>;

  /** Links two ports, or the ports of two nodes in order. The links last until `unlink` or the connection's end. */
  link(output: NodeRef | PortInfo, input: NodeRef | PortInfo): Promise<LinkInfo[]>;
  unlink(link: LinkInfo): Promise<void>;
  /** Resolves once the stream is linked to the target. */
  move(stream: NodeRef, target: NodeRef): Promise<void>;
  setVolume(node: NodeRef, volume: number): Promise<void>;
  setMuted(node: NodeRef, muted: boolean): Promise<void>;
  setDefault(node: NodeRef): Promise<void>;

  /** Plays the bytes that are written. `finish` comes once all have been played, and `xrun` after a gap. */
  play(options?: AudioOptions): Writable;
  /** Gives whole frames. It emits `xrun` when the reader is behind by the whole buffer. */
  record(options?: RecordOptions): Readable;
  /** A source that other programs can record. What is written while nobody records is dropped in real time. */
  createMicrophone(options: Omit<AudioOptions, 'target'> & { readonly name: string }): Writable;
  /** A sink that plays to nowhere, and whose sound `record` can get. */
  createSink(options: SinkOptions): Promise<Handle>;
  /** A sink whose sound goes through a script, and on to the target. */
  createFilter(options: FilterOptions): Promise<Handle>;
  createMidiOutput(options?: StreamOptions): Promise<MidiOutput>;
  createMidiInput(options?: StreamOptions): Promise<MidiInput>;
  /** A camera that other programs can watch. */
  createVideoOutput(options: VideoOutputOptions): Promise<VideoOutput>;
  createVideoInput(options?: VideoInputOptions): Promise<VideoInput>;

  /** Ends all that it has made, at once. */
  close(): Promise<void>;
}

export interface ServerOptions extends Cancellable {
  /** On top of this process's environment, such as XDG_CONFIG_HOME. */
  readonly env?: Readonly<Record<string, string>>;
}

/** A private server with its own state, a null sink and no sound card. It ends with this process at the latest. */
export interface Server {
  /** For `connect`. */
  readonly remote: string;
  /** The variables with which other programs reach it. */
  readonly env: Readonly<Record<string, string>>;
  close(): Promise<void>;
}
