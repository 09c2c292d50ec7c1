import { type ExportedNode, streamProps } from '@pipeloom/client';
import { Direction, MidiInputNode, MidiOutputNode } from '@pipeloom/graph';
import type { Dict } from '@pipeloom/spa';
import { pastGuards } from '@pipeloom/sys-native';
import { exportNode, GraphHandle } from './handle.js';
import { inRange, nodeProps } from './options.js';
import type { Session } from './session.js';
import type { MidiInput, MidiOutput, StreamOptions } from './types.js';

function midiProps(session: Session, options: StreamOptions, direction: Direction): Dict {
  // There is no default for MIDI.
  const usual = { 'node.autoconnect': options.target !== undefined };
  return streamProps(
    session.view.core,
    direction,
    'Midi',
    nodeProps(session, options, direction === Direction.Input ? 'input' : 'output', usual),
  );
}

class MidiSender extends GraphHandle<ExportedNode<MidiOutputNode>> {
  send(bytes: Uint8Array | readonly number[], seconds: number = 0): void {
    this.thing.node.send(Uint8Array.from(bytes), inRange('seconds', seconds, 0, 2 ** 32, 'number'));
  }

  async drain(): Promise<void> {
    await this.thing.node.drain();
  }
}

export async function createMidiOutput(session: Session, options: StreamOptions): Promise<MidiOutput> {
  const props = midiProps(session, options, Direction.Output);
  return new MidiSender().open(session, options.signal, (view, fail) =>
    exportNode(view, new MidiOutputNode(props), fail),
  );
}

export async function createMidiInput(session: Session, options: StreamOptions): Promise<MidiInput> {
  const props = midiProps(session, options, Direction.Input);
  const handle = new GraphHandle();
  return handle.open(session, options.signal, (view, fail) => {
    const node = new MidiInputNode(props);
    node.events.listen({
      message: pastGuards((message) => handle.emit('message', message)),
      overflow: pastGuards(() => handle.emit('overflow')),
    });
    return exportNode(view, node, fail);
  });
}
