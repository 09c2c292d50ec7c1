import { messageOf } from '@pipeloom/sys-native';
import { type MidiData, type MidiEvent, parseMidi } from 'midi-file';
import { readWhole } from '../../cli/files.js';

/** A MIDI 1.0 message, from its status byte on. */
export interface TimedMessage {
  readonly seconds: number;
  readonly bytes: Uint8Array;
}

export const DEFAULT_SECONDS_PER_BEAT = 0.5;

/** The messages of all tracks of a Standard MIDI File, in the order in which they are played. */
export async function readMidiFile(path: string): Promise<TimedMessage[]> {
  const bytes = await readWhole(path);
  try {
    if (bytes.toString('latin1', 0, 4) !== 'MThd') throw new Error('it is not a Standard MIDI File');
    return inTime(parseMidi(bytes));
  } catch (error) {
    throw new Error(`cannot read MIDI from "${path}": ${messageOf(error)}`, { cause: error });
  }
}

function inTime({ header, tracks }: MidiData): TimedMessage[] {
  let tick = 0;
  const events = tracks.flatMap((track) => {
    // The tracks of format 2 follow each other. Those of format 1 play together.
    if (header.format !== 2) tick = 0;
    return track.map((event) => ({ tick: (tick += event.deltaTime), event }));
  });
  events.sort((a, b) => a.tick - b.tick);

  const { ticksPerBeat, framesPerSecond = 0, ticksPerFrame = 0 } = header;
  const frameRate = framesPerSecond === 29 ? 30 / 1.001 : framesPerSecond;
  let secondsPerTick = ticksPerBeat
    ? DEFAULT_SECONDS_PER_BEAT / ticksPerBeat
    : 1 / (frameRate * ticksPerFrame);
  if (!Number.isFinite(secondsPerTick)) throw new Error('its header gives no length for a tick');

  const messages: TimedMessage[] = [];
  let now = { tick: 0, seconds: 0 };
  for (const { tick, event } of events) {
    now = { tick, seconds: now.seconds + (tick - now.tick) * secondsPerTick };
    if (event.type === 'setTempo' && ticksPerBeat)
      secondsPerTick = event.microsecondsPerBeat / 1e6 / ticksPerBeat;
    const bytes = bytesOf(event);
    if (bytes.length > 0) messages.push({ seconds: now.seconds, bytes: Uint8Array.from(bytes) });
  }
  return messages;
}

/** Empty for meta events, which are not sent. */
function bytesOf(event: MidiEvent): number[] {
  switch (event.type) {
    case 'noteOff':
      return [(event.byte9 ? 0x90 : 0x80) | event.channel, event.noteNumber, event.velocity];
    case 'noteOn':
      return [0x90 | event.channel, event.noteNumber, event.velocity];
    case 'noteAftertouch':
      return [0xa0 | event.channel, event.noteNumber, event.amount];
    case 'controller':
      return [0xb0 | event.channel, event.controllerType, event.value];
    case 'programChange':
      return [0xc0 | event.channel, event.programNumber];
    case 'channelAftertouch':
      return [0xd0 | event.channel, event.amount];
    case 'pitchBend':
      return [0xe0 | event.channel, (event.value + 0x2000) & 0x7f, (event.value + 0x2000) >> 7];
    case 'sysEx':
      return [0xf0, ...Array.from(event.data)];
    case 'endSysEx':
      return Array.from(event.data);
    default:
      return [];
  }
}
