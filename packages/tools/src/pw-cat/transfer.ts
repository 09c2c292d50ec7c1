import type { Core, ExportedNode } from '@pipeloom/client';
import { loadConfig, streamProperties } from '@pipeloom/context';
import { configureDataThread } from '@pipeloom/graph';
import { type Dict, dictOf, type DictInit } from '@pipeloom/spa';
import { printable } from '../cli/text.js';
import type { CatOptions } from './options.js';

/** The flow between a file and the graph. It outlives a connection. */
export interface Transfer {
  /** Makes its node. After a reconnect, the new node goes on where the last one was. */
  attach: (core: Core) => ExportedNode;
  /** Resolves when all has been played, or enough recorded. */
  run: () => Promise<void>;
  /** Ends it at any point, and completes the file. */
  close: () => Promise<void>;
}

/** The node's properties. `rate` is that of the audio, and `fromFile` is what the file says about itself. */
export function nodeProperties(options: CatOptions, rate: number, fromFile?: DictInit): Dict {
  const { name, path, media, midi, target } = options;
  const latency = options.latency?.(rate) ?? 0;
  const usual = {
    'application.name': name,
    'node.name': name,
    'media.type': media.type ?? (midi ? 'Midi' : 'Audio'),
    'media.category': media.category ?? (options.direction === 'playback' ? 'Playback' : 'Capture'),
    'media.role': media.role ?? 'Music',
    'media.filename': path,
    'media.name': path,
    'node.rate': midi ? undefined : `1/${rate}`,
    'node.latency': latency > 0 ? `${latency}/${rate}` : undefined,
    'resample.quality': options.quality,
    'target.object': target === '0' || target === 'auto' ? undefined : target,
    'node.autoconnect': target !== '0',
  };
  const config = loadConfig('client.conf');
  configureDataThread(config);
  return streamProperties(config, dictOf(usual, fromFile, options.properties));
}

/** Tells the user something that does not end the command. */
export function note({ name }: CatOptions, text: string): void {
  process.stderr.write(`${name}: ${printable(text)}\n`);
}
