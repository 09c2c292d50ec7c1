// pw-cat, and the commands that are pw-cat with a mode chosen: pw-play, pw-record, pw-midiplay, pw-midirecord.
import { constants } from 'node:os';
import { warnOfProperties } from '@pipeloom/client';
import { configureTool } from '../cli/connect.js';
import { interrupted } from '../cli/interrupt.js';
import { openPlayer } from './audio/player.js';
import { openRecorder } from './audio/recorder.js';
import { connectAs, stayConnected } from './connection.js';
import { type CatOptions, parseOptions } from './options.js';
import type { Transfer } from './transfer.js';

async function open(options: CatOptions): Promise<Transfer> {
  if (options.midi) {
    const { openMidiPlayer, openMidiRecorder } = await import('./midi/transfers.js');
    return options.direction === 'playback' ? openMidiPlayer(options) : openMidiRecorder(options);
  }
  return options.direction === 'playback' ? openPlayer(options) : openRecorder(options);
}

export async function main(args: string[], name: string): Promise<number> {
  const options = parseOptions(args, name);
  configureTool();
  warnOfProperties('--properties', options.properties);
  const plays = options.direction === 'playback';
  // A recording replaces its file, so that must wait until there is a daemon to record from.
  const player = plays ? await open(options) : undefined;
  const core = await connectAs(options);
  const stop = interrupted();
  const transfer = player ?? (await open(options));

  const connected = stayConnected(core, transfer, options);
  const finished = transfer.run();
  const signal = await Promise.race([finished, stop, connected]).finally(transfer.close);
  if (plays) return signal ? 128 + constants.signals[signal] : 0;
  // A signal is the usual end of a recording, but the writes that followed it may have failed.
  await finished;
  return 0;
}
