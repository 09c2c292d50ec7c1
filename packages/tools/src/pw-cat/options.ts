import type { Encoding } from '@pipeloom/sndfile-native';
import { type ChannelPosition, type Dict, MAX_CHANNELS } from '@pipeloom/spa';
import {
  commandLine,
  type CommandDescription,
  integer,
  last,
  operands,
  properties,
  REMOTE,
  TEXT,
  toggle,
  usageError,
} from '../cli/command-line.js';
import { ENCODINGS } from './audio/encodings.js';
import { parseChannelMap } from './channel-map.js';

/** A length of time in frames, at a rate. */
export type Latency = (rate: number) => number;

export interface CatOptions {
  /** The name of the command. */
  readonly name: string;
  readonly direction: 'playback' | 'capture';
  readonly midi: boolean;
  /** `-` is standard input or output. */
  readonly path: string;
  readonly remote: string | undefined;
  readonly verbose: boolean;
  readonly reconnect: boolean;
  readonly target: string | undefined;
  readonly latency: Latency | undefined;
  readonly media: Readonly<Record<'type' | 'category' | 'role', string | undefined>>;
  readonly properties: Dict | undefined;
  readonly raw: boolean;
  readonly container: string | undefined;
  readonly encoding: Encoding | undefined;
  readonly rate: number | undefined;
  readonly channels: number | undefined;
  readonly positions: readonly ChannelPosition[] | undefined;
  readonly volume: number | undefined;
  readonly quality: number | undefined;
  /** The number of frames after which to stop. */
  readonly limit: number;
}

const HELP: Record<string, Pick<CommandDescription, 'summary' | 'examples'>> = {
  'pw-cat': {
    summary: 'Plays or records a sound file or a MIDI file. The FILE - is standard input or output.',
    examples: [['--playback --raw --format f32 --channels 1 -', 'Play floats from a pipe']],
  },
  'pw-play': {
    summary: 'Plays a sound file. The FILE - is standard input.',
    examples: [['--target speakers --volume 0.5 song.flac', 'Play on one sink, at half the amplitude']],
  },
  'pw-record': {
    summary: 'Records until Ctrl-C. The extension chooses the type of file. The FILE - is standard output.',
    examples: [
      ['--channels 1 memo.ogg', 'Record the default source'],
      ['-P stream.capture.sink=true out.wav', 'Record what the default sink plays'],
    ],
  },
  'pw-midiplay': {
    summary: 'Plays a Standard MIDI File.',
    examples: [['--target synth song.mid', 'Play to a node']],
  },
  'pw-midirecord': {
    summary: 'Records a Standard MIDI File until Ctrl-C.',
    examples: [['--target keyboard take.mid', 'Record from a node']],
  },
};

const SECONDS_PER_UNIT: Partial<Record<string, number>> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9 };
const MAX_RATE = 768_000;

function parseLatency(text: string): Latency {
  if (text === 'none') return () => 0;
  const [, digits, prefix] = /^(\d{1,9})(?:([mun]?)s(?:ecs?)?)?$/.exec(text) ?? [];
  const amount = Number(digits);
  if (!(amount > 0))
    throw new Error(`--latency takes frames such as 256, or a time such as 20ms, not "${text}"`);
  const unit = SECONDS_PER_UNIT[prefix ?? 'frames'];
  return (rate) => (unit === undefined ? amount : Math.max(1, Math.round(amount * unit * rate)));
}

function parseVolume(text: string): number {
  if (text === '' || !(Number(text) >= 0 && Number(text) <= 10))
    throw new Error(`--volume takes a factor from 0 to 10, not "${text}"`);
  return Number(text);
}

function parseEncoding(text: string): Encoding {
  if (Object.hasOwn(ENCODINGS, text)) return text as Encoding;
  throw new Error(`--format takes one of ${Object.keys(ENCODINGS).join(', ')}, not "${text}"`);
}

function valued<Value>(
  describe: string,
  parse: (text: string) => Value,
): { type: 'string'; requiresArg: true; describe: string; coerce: (value: string | string[]) => Value } {
  return { ...TEXT, describe, coerce: (value) => parse(last(value)) };
}

export function parseOptions(args: readonly string[], name: string): CatOptions {
  const hidden = name !== 'pw-cat';
  const flags = commandLine({ name, usage: '[options] FILE', summary: '', examples: [], ...HELP[name] }, args)
    .options({
      playback: { ...toggle('p', 'Play'), hidden },
      record: { ...toggle('r', 'Record'), hidden },
      midi: { ...toggle('m', 'MIDI instead of audio'), hidden },
      dsd: { ...toggle('d', 'DSD'), hidden: true },
      encoded: { ...toggle('o', 'Compressed audio for a device to decode'), hidden: true },
      verbose: toggle('v', 'Tell what is going on'),
      remote: { ...REMOTE, alias: 'R' },
      reconnect: {
        type: 'boolean',
        nargs: 0,
        describe: 'If the daemon goes away, wait for a new one and go on',
      },
      target: valued('The name or serial of the node to link to. 0 makes no link', String),
      latency: valued('Frames, or a time in s, ms, us or ns (100ms for playback)', parseLatency),
      properties: {
        ...properties('properties'),
        alias: 'P',
        describe: 'Properties of the node, in SPA-JSON',
      },
      'media-type': valued('The media.type of the node (Audio or Midi)', String),
      'media-category': valued('Its media.category (Playback or Capture)', String),
      'media-role': valued('Its media.role (Music)', String),
      raw: toggle('a', 'Samples only, with no header'),
      container: valued('The type of file to record, as an extension such as flac', (text) =>
        text.toLowerCase(),
      ),
      rate: valued('The sample rate, for recording and --raw (48000)', integer('rate', 1, MAX_RATE)),
      channels: valued('The number of channels, likewise (2)', integer('channels', 1, MAX_CHANNELS)),
      format: valued(
        `The sample format, likewise: ${Object.keys(ENCODINGS).join(', ')} (s16)`,
        parseEncoding,
      ),
      'channel-map': valued(
        'A layout such as stereo or surround-51, or channels such as FL,FR',
        parseChannelMap,
      ),
      volume: valued('The factor for the amplitude', parseVolume),
      quality: {
        ...valued('The quality of the resampler, from 0 to 15 (4)', integer('quality', 0, 15)),
        alias: 'q',
      },
      'sample-count': {
        ...valued('Stop after this many frames', integer('sample-count', 1, Number.MAX_SAFE_INTEGER)),
        alias: 'n',
      },
    })
    .conflicts('playback', 'record')
    .parseSync();

  if (flags.dsd ?? flags.encoded) throw new Error(`--${flags.dsd ? 'dsd' : 'encoded'} is not supported`);
  if (name === 'pw-cat' && !flags.playback && !flags.record)
    throw usageError(name, 'give --playback or --record');
  const [path] = operands(name, flags, 1);
  if (path === undefined) throw usageError(name, 'name a file, or - for a pipe');
  const positions = flags['channel-map'];
  if (positions && positions.length !== (flags.channels ?? positions.length)) {
    throw usageError(
      name,
      `--channel-map names ${positions.length} channels, and --channels says ${flags.channels ?? 0}`,
    );
  }
  if (flags.reconnect && (flags.midi ?? name.includes('midi')))
    throw new Error('--reconnect is not supported for MIDI');
  const recording = flags.record ?? (!flags.playback && name.endsWith('record'));
  const { remote, target, container, rate, volume, quality } = flags;
  return {
    ...{ name, path, remote, target, container, rate, positions, volume, quality },
    direction: recording ? 'capture' : 'playback',
    midi: flags.midi ?? name.includes('midi'),
    verbose: flags.verbose === true,
    reconnect: flags.reconnect === true,
    latency: flags.latency ?? (recording ? undefined : parseLatency('100ms')),
    media: { type: flags['media-type'], category: flags['media-category'], role: flags['media-role'] },
    properties: flags.properties,
    raw: flags.raw === true,
    encoding: flags.format,
    channels: flags.channels ?? positions?.length,
    limit: flags['sample-count'] ?? Infinity,
  };
}
