import { loadConfig } from '@pipeloom/context';
import { configureDataThread } from '@pipeloom/graph';
import { loadModule } from '@pipeloom/modules';
import { type Dict, dictOf, MAX_CHANNELS, parseJsonObject } from '@pipeloom/spa';
import {
  type CommandDescription,
  commandLine,
  integer,
  operands,
  properties,
  REMOTE,
  TEXT,
} from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';

const DESCRIPTION: CommandDescription = {
  name: 'pw-loopback',
  usage: '[options]',
  summary: 'Plays what a source records, or makes a virtual sink or source, until Ctrl-C.',
  examples: [['-i media.class=Audio/Sink -n room', 'Make a sink that passes its sound to the default']],
};

export async function main(args: string[]): Promise<void> {
  const text = (alias: string, describe: string): typeof TEXT & { alias: string; describe: string } => ({
    ...TEXT,
    alias,
    describe,
  });
  const flags = commandLine(DESCRIPTION, args)
    .options({
      remote: REMOTE,
      name: text('n', 'The name of the nodes'),
      group: text('g', 'Their node.group'),
      channels: { ...text('c', 'The number of channels (2)'), coerce: integer('channels', 1, MAX_CHANNELS) },
      'channel-map': text('m', 'The channels, such as "[ FL FR ]"'),
      latency: { ...text('l', 'The latency to ask for, in ms'), coerce: integer('latency', 0, 60_000) },
      delay: text('d', 'A delay to add, in seconds'),
      capture: text('C', 'The name or serial of the node to record from'),
      'capture-props': { ...properties('capture-props'), alias: 'i', describe: 'Properties of the input' },
      playback: text('P', 'The name or serial of the node to play to'),
      'playback-props': { ...properties('playback-props'), alias: 'o', describe: 'Properties of the output' },
    })
    .parseSync();
  operands(DESCRIPTION.name, flags, 0);
  const name = flags.name ?? `pw-loopback-${process.pid}`;
  const side = (target: string | undefined, props: Dict | undefined): object =>
    Object.fromEntries(dictOf({ 'target.object': target }, props));
  const options = {
    'node.name': name,
    'node.group': flags.group,
    'node.latency': flags.latency ? `${flags.latency * 48}/48000` : undefined,
    'audio.channels': flags.channels,
    'audio.position': flags['channel-map'],
    'target.delay.sec': flags.delay,
    'capture.props': side(flags.capture, flags['capture-props']),
    'playback.props': side(flags.playback, flags['playback-props']),
  };

  const core = await connect({ remote: flags.remote });
  const stopped = untilInterrupted(core);
  const context = { core, config: loadConfig('client.conf') };
  configureDataThread(context.config);
  const loaded = loadModule('libpipewire-module-loopback', context, parseJsonObject(JSON.stringify(options)));
  await Promise.race([
    stopped,
    loaded.then((module) => new Promise((_, reject) => module.on('failed', reject))),
  ]);
}
