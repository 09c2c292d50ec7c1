// All that Pulse modules and the pulse server know of each other.
import type { Core, GlobalOf, GraphView } from '@pipeloom/client';
import type { Closable, Config } from '@pipeloom/context';
import type { FormatInfo, SocketAddress, TagReader, TagWriter } from '@pipeloom/pulse-protocol';
import type { AudioFormat, JsonObject } from '@pipeloom/spa';
import type { Reading } from '../arguments/declare.js';
import type { ModuleInstance } from '../instance/instance.js';
import type { Owner } from '../instance/owner.js';

export type GraphNode = GlobalOf<'Node'>;
type DeviceKind = 'sink' | 'source';

/** The server, which outlives the daemon. */
export interface PulseHost {
  readonly config: Config;
  /** Serves the Pulse protocol there too. */
  readonly listen: (
    addresses: readonly SocketAddress[],
    options: { access?: string; acl?: string },
  ) => Closable;
  /** Sends an event to the clients that have subscribed to an extension. */
  publish(extension: `module-${string}`, event: TagWriter): void;
}

/** One life of the daemon, as Pulse clients see it. */
export interface PulseGraph {
  readonly core: Core;
  readonly view: GraphView;
  sinks(): GraphNode[];
  /** Throws ENOENT. */
  sinkAt(index: number): GraphNode;
  indexOf(node: GraphNode): number;
  /** Undefined for a node that is no device. */
  kindOf(node: GraphNode): DeviceKind | undefined;
  cardOf(node: GraphNode): GlobalOf<'Device'> | undefined;
  /** Whether nothing is plugged into the port that the device uses. */
  isUnplugged(node: GraphNode): boolean;
  /** Whether the node stands for one that an earlier daemon had. */
  hasReturned(node: GraphNode): boolean;
  defaultDevice(kind: DeviceKind): GraphNode | undefined;
  configureDefault(kind: DeviceKind, name: string): void;
  formatsOf(sink: GraphNode): FormatInfo[];
  /** Resolves once the sink takes just these. */
  setEncodings(sink: GraphNode, encodings: ReadonlySet<number>): Promise<void>;
  /** Undefined without a session manager. */
  metadata(name: 'default' | 'route-settings'): GlobalOf<'Metadata'> | undefined;
  /** A value of undefined removes the key. */
  setRouteSetting(key: string, value: string | undefined): void;
  /** Waits that long at most for `find` to be truthy. */
  hopeFor(find: () => unknown, ms: number): Promise<boolean>;
}

export interface SavedStream {
  /** Such as "sink-input-by-application-name:mpv". */
  readonly name: string;
  readonly gains: readonly number[];
  readonly device: string | undefined;
  readonly mute: boolean;
}

/** A client's command to an extension. A throw is the client's error, and leaves the module alone. */
export interface ExtensionRequest {
  readonly args: TagReader;
  readonly reply: TagWriter;
  readonly graph: PulseGraph;
  subscribe(extension: `module-${string}`, wanted: boolean): void;
  /** Throws EACCES for a restricted client. */
  requireTrust(action: string): void;
  /** Gives the streams that go by the name its volume and device. */
  applyToStreams(saved: SavedStream): Promise<void>;
}

export interface PulseReading extends Reading {
  /** For a module whose arguments name no format. */
  readonly usual: Pick<AudioFormat, 'format' | 'positions'>;
}

export interface PulseContext {
  readonly host: PulseHost;
  readonly index: number;
}

/** What a Pulse module does, once its arguments are read. */
export interface PulseSteps {
  /** Makes what lasts until the module is unloaded. */
  readonly start?: (module: Owner, context: PulseContext) => unknown;
  /** Makes the module's part of the graph. It is called again, with a new instance, for each new daemon. */
  readonly build?: (module: ModuleInstance, context: PulseContext & { graph: PulseGraph }) => unknown;
}

export interface PulseModule {
  readonly description: string;
  readonly usage: string;
  readonly loadsOnce?: boolean;
  /** Reads and checks the arguments, with no side effects. */
  readonly prepare: (args: JsonObject, reading: PulseReading) => Promise<PulseSteps>;
  readonly extension?: (request: ExtensionRequest) => void | Promise<void>;
}
