import type { Closable, Config } from '@pipeloom/context';
import type { SocketAddress } from '@pipeloom/pulse-protocol';
import type { AudioFormat } from '@pipeloom/spa';
import type { GraphRequest } from '../clients/request.js';
import type { Subscriptions } from '../clients/subscriptions.js';
import type { ListenOptions } from '../config/addresses.js';
import type { Catalog } from '../remote/catalog.js';
import type { StreamTable } from '../streams/table.js';
import type { ModuleArguments } from './arguments.js';

/** What the server lends to its modules. */
export interface ModuleServices {
  readonly config: Config;
  /** `pulse.default.format` and `pulse.default.position`. */
  readonly usual: Omit<AudioFormat, 'rate'>;
  readonly subscriptions: Subscriptions;
  readonly streams: StreamTable;
  readonly listen: (addresses: readonly SocketAddress[], options: ListenOptions) => Closable;
}

export interface ModuleHost extends ModuleServices {
  readonly index: number;
  readonly args: ModuleArguments;
  /** Unloads the module, because something that it needs has gone. */
  readonly end: (reason: string) => void;
}

export interface ModuleType {
  readonly description: string;
  /** The arguments that it reads. Any other is reported. */
  readonly keys: readonly string[];
  /** Other arguments are properties of its node. */
  readonly takesProperties?: boolean;
  readonly loadsOnce?: boolean;
  /** Makes what lasts until the module is unloaded. */
  readonly start?: (host: ModuleHost) => Closable;
  /** Makes the module's part of the graph. It is called again for each new daemon. */
  readonly build?: (host: ModuleHost, catalog: Catalog) => Closable | Promise<Closable>;
  readonly extension?: (request: GraphRequest, host: ModuleHost) => void | Promise<void>;
}

export const LAYOUT_KEYS = ['channels', 'channel_map'] as const;
export const FORMAT_KEYS: readonly string[] = ['format', 'rate', ...LAYOUT_KEYS];

export function formatProps({
  format,
  rate,
  positions,
}: Partial<AudioFormat>): Record<string, string | number | undefined> {
  return {
    'audio.format': format,
    'audio.rate': rate,
    'audio.channels': positions?.length,
    'audio.position': positions && `[ ${positions.join(', ')} ]`,
  };
}

/** The format that the arguments ask for. Only the channels have a default. */
export function askedFormat({ usual, args }: ModuleHost): Partial<AudioFormat> {
  return { format: args.format(), rate: args.rate(), positions: args.positions(usual.positions) };
}
