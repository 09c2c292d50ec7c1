// Playing and recording MIDI files.
import { ExportedNode, streamProps } from '@pipeloom/client';
import { Direction, MidiInputNode, MidiOutputNode } from '@pipeloom/graph';
import { Hooks } from '@pipeloom/spa';
import type { CatOptions } from '../options.js';
import { nodeProperties, note, type Transfer } from '../transfer.js';
import { readMidiFile } from './read-file.js';
import { MidiFileWriter } from './write-file.js';

export async function openMidiPlayer(options: CatOptions): Promise<Transfer> {
  const messages = await readMidiFile(options.path);
  const attached = new Hooks<{ stream: [stream: ExportedNode<MidiOutputNode>] }>();
  const first = new Promise<ExportedNode<MidiOutputNode>>((resolve) => attached.once('stream', resolve));
  return {
    attach(core) {
      const node = new MidiOutputNode(
        streamProps(core, Direction.Output, 'Midi', nodeProperties(options, 48000)),
      );
      const stream = new ExportedNode(core, node);
      attached.emit('stream', stream);
      return stream;
    },
    async run() {
      const { node } = await first;
      for (const { bytes, seconds } of messages) node.send(bytes, seconds);
      // If the node goes first, the reason comes from its connection.
      await node.drain().catch(() => new Promise(() => undefined));
    },
    close: async () => (await first).close(),
  };
}

export function openMidiRecorder(options: CatOptions): Transfer {
  const file = new MidiFileWriter(options.path);
  const hooks = new Hooks<{ failed: [error: unknown]; closed: [] }>();
  let writing = file.write([]);
  let stream: ExportedNode | undefined;
  return {
    attach(core) {
      const node = new MidiInputNode(
        streamProps(core, Direction.Input, 'Midi', nodeProperties(options, 48000)),
      );
      node.events.listen({
        message: (message) => {
          writing = writing.then(() => file.write([message]));
          writing.catch((error: unknown) => hooks.emit('failed', error));
        },
        overflow: () => note(options, 'events are missing, because they came too fast'),
      });
      if (options.verbose)
        node.hooks.on('state', (state) => state === 'running' && note(options, 'streaming'));
      return (stream = new ExportedNode(core, node));
    },
    run: () => new Promise((closed, failed) => hooks.listen({ closed, failed })),
    async close() {
      await stream?.close();
      await writing;
      await file.close();
      hooks.emit('closed');
    },
  };
}
