// A node for each stream whose PCM is there.
import { Pcm } from '@pipeloom/alsa-native';
import { auxPositions, type ChannelPosition, dictOf, MAX_CHANNELS } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import type { Mapping } from '../layout/layout.js';
import { isPassing } from '../passing.js';
import { orderOf } from '../pcm/channel-map.js';
import { parseHardware } from './identifiers.js';
import { iconOf } from './port-types.js';
import type { Part, Reading, Stream, Verb } from './verbs.js';

/** The order of a PCM's channels in ALSA. */
const POSITIONS: readonly ChannelPosition[] = ['FL', 'FR', 'RL', 'RR', 'FC', 'LFE', 'SL', 'SR'];

interface Shape {
  readonly channels: number;
  readonly rate: number | undefined;
  readonly device: number | undefined;
  readonly card?: number;
  /** Of surround, where the card tells it. A volume's channels are in this order too. */
  readonly order?: readonly ChannelPosition[] | undefined;
}

/** No verb is set for this, so it changes nothing on the card. Throws if a PCM cannot be looked at now. */
export function probeMappings(reading: Reading, card: number, verbs: readonly Verb[]): Map<Stream, Mapping> {
  const mappings = new Map<Stream, Mapping>();
  const shapes = new Map<string, Shape | undefined>();
  for (const verb of verbs) {
    for (const part of [...verb.devices, ...verb.modifiers]) {
      for (const stream of part.streams) {
        const key = [stream.path, stream.captures, stream.channels, stream.rate].join(' ');
        if (!shapes.has(key)) shapes.set(key, shapeOf(reading, part, stream));
        const shape = shapes.get(key);
        if (shape) mappings.set(stream, mappingOf(card, verb, part, stream, shape));
      }
    }
  }
  return mappings;
}

function shapeOf({ files, complain }: Reading, part: Part, stream: Stream): Shape | undefined {
  // To open a split PCM would start the hardware behind it, and so a microphone.
  const path = stream.split?.path ?? stream.path;
  const hardware = parseHardware(path);
  const declared = { channels: stream.channels, rate: stream.rate, device: hardware?.device };
  let pcm: Pcm;
  try {
    pcm = new Pcm(files.privateName(path), stream.captures);
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined || isPassing(error)) throw error;
    // This is how the PCM of a DSP answers until a sequence has led it somewhere.
    if (hardware && code === 'EINVAL') return declared;
    complain(`the UCM ${part.kind} ${part.name} is left out: ${messageOf(error)}`);
    return undefined;
  }
  try {
    const { card, device } = pcm.identity() ?? {};
    const place = card === undefined ? {} : { card, device };
    if (stream.split) return { ...declared, ...place };
    const channels = nearestChannels(pcm, stream.channels);
    if (channels !== stream.channels)
      complain(
        `the UCM ${part.kind} ${part.name} has ${channels} channels, as ${path} lacks ${stream.channels}`,
      );
    const { rate } = stream;
    const hasRate = rate === undefined || pcm.supports({ channels, rate });
    if (!hasRate) complain(`the UCM ${part.kind} ${part.name} asks for ${rate} Hz, which ${path} lacks`);
    const order = channels > 2 ? orderOf(pcm, positionsOf(channels)) : undefined;
    return { ...declared, ...place, channels, order, rate: hasRate ? rate : undefined };
  } finally {
    pcm.close();
  }
}

function nearestChannels(pcm: Pcm, wanted: number): number {
  const counts = Array.from({ length: MAX_CHANNELS }, (_, at) => at + 1);
  const byLiking = [...counts.slice(wanted - 1), ...counts.slice(0, wanted - 1).reverse()];
  return byLiking.find((channels) => pcm.supports({ channels })) ?? wanted;
}

function mappingOf(owner: number, verb: Verb, part: Part, stream: Stream, shape: Shape): Mapping {
  const { channels, rate, device, order, card = owner } = shape;
  const { captures, path, priority, split } = stream;
  return {
    name: `${verb.name}: ${part.name}: ${captures ? 'source' : 'sink'}`,
    description: part.description,
    captures,
    path,
    positions: split?.positions.length === channels ? split.positions : (order ?? positionsOf(channels)),
    priority,
    pcm: card === owner ? device : undefined,
    props: dictOf({
      'api.alsa.open.ucm': true,
      // HDMI lists one order and can start in another.
      'api.alsa.use-chmap': order && true,
      'audio.rate': rate,
      // The files may borrow another card's PCM, which has a clock of its own.
      'clock.name': card === owner ? undefined : `api.alsa.${card}`,
      'device.icon_name': part.kind === 'device' ? iconOf(part, captures) : undefined,
    }),
  };
}

function positionsOf(channels: number): ChannelPosition[] {
  if (channels === 1) return ['MONO'];
  const named = [8, 6, 5, 4, 2].find((count) => count <= channels) ?? channels;
  return [...POSITIONS.slice(0, named), ...auxPositions(channels - named)];
}
