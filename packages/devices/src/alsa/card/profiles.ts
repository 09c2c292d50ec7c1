// What a card can be: its mappings, each one PCM with a layout, and the profiles that combine them.
import { type CardPcm, Pcm } from '@pipeloom/alsa-native';
import { auxPositions, type ChannelPosition, type Dict, dictOf, MAX_CHANNELS } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { alsaPositions } from '../formats.js';

export interface Mapping {
  /** The `card.profile.device` of its node. */
  readonly device: number;
  /** The end of its node's name, such as `analog-stereo`. */
  readonly name: string;
  readonly description: string;
  readonly captures: boolean;
  /** The name of the PCM. */
  readonly path: string;
  readonly positions: readonly ChannelPosition[];
  readonly priority: number;
  /** The card's own number for an HDMI output. */
  readonly hdmi?: number | undefined;
}

export interface CardProfile {
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly mappings: readonly Mapping[];
}

export interface Abilities {
  /** The first is `off`. */
  readonly profiles: readonly CardProfile[];
  /** Why not all of the card could be looked at. */
  readonly busy: string | undefined;
}

type Candidate = readonly [
  name: string,
  description: string,
  path: string,
  channels: number | 'most',
  priority: number,
];

/** The names are PulseAudio's, which people's rules match. */
export function probeCard(card: number, pcms: readonly CardPcm[]): Abilities {
  let busy: string | undefined;
  let count = 0;
  const probe = (
    captures: boolean,
    [name, description, path, wanted, priority]: Candidate,
    hdmi?: number,
  ): Mapping[] => {
    let pcm: Pcm;
    try {
      pcm = new Pcm(path, captures);
    } catch (error) {
      if (codeOf(error) === 'EBUSY') busy = messageOf(error);
      return [];
    }
    const counts =
      wanted === 'most' ? Array.from({ length: MAX_CHANNELS }, (_, index) => MAX_CHANNELS - index) : [wanted];
    const channels = counts.find((candidate) => pcm.supports({ channels: candidate }));
    pcm.close();
    if (!channels) return [];
    const positions = wanted === 'most' ? auxPositions(channels) : alsaPositions(channels);
    return [{ device: count++, name, description, captures, path, positions, priority, hdmi }];
  };
  const main = (captures: boolean): Mapping[] => {
    const candidates: Candidate[] = [
      ['analog-stereo', 'Analog Stereo', `front:${card}`, 2, 65],
      ['stereo-fallback', 'Stereo', `hw:${card}`, 2, 51],
      ['mono-fallback', 'Mono', `hw:${card}`, 1, 1],
      [`multichannel-${captures ? 'input' : 'output'}`, 'Multichannel', `hw:${card}`, 'most', 1],
    ];
    return candidates.reduce<Mapping[]>(
      (found, candidate) => (found.length > 0 ? found : probe(captures, candidate)),
      [],
    );
  };

  const [front, inputs] = [main(false), main(true)];
  const surround = (
    [
      ['40', 4],
      ['51', 6],
      ['71', 8],
    ] as const
  ).flatMap(([layout, channels]) =>
    probe(false, [
      `analog-surround-${layout}`,
      `Analog Surround ${layout.replace(/./, '$&.')}`,
      `surround${layout}:${card}`,
      channels,
      12,
    ]),
  );
  const digital = pcms
    .filter(({ captures, name }) => !captures && /HDMI|DisplayPort/i.test(name))
    .flatMap(({ device }, index) =>
      probe(
        false,
        [
          `hdmi-stereo${index ? `-extra${index}` : ''}`,
          `Digital Stereo (HDMI${index ? ` ${index + 1}` : ''})`,
          `hdmi:${card},${index}`,
          2,
          index ? 57 : 59,
        ],
        device,
      ),
    );
  const pro = pcms.flatMap(({ device, captures }) =>
    probe(captures, [
      `pro-${captures ? 'input' : 'output'}-${device}`,
      device ? `Pro ${device}` : 'Pro',
      `hw:${card},${device}`,
      'most',
      0,
    ]),
  );

  const combined = [...front, ...surround, ...digital, undefined].flatMap((output) =>
    [...inputs, undefined].flatMap((input) => ((output ?? input) ? combine(output, input) : [])),
  );
  const off = { name: 'off', description: 'Off', priority: 0, mappings: [] };
  return {
    busy,
    profiles: [
      off,
      ...combined,
      ...(pro.length > 0
        ? [{ name: 'pro-audio', description: 'Pro Audio', priority: 1, mappings: pro }]
        : []),
    ],
  };
}

function combine(output: Mapping | undefined, input: Mapping | undefined): CardProfile {
  const mappings = [output, input].filter((mapping) => mapping !== undefined);
  const sides = mappings.map(
    ({ description, captures }) => `${description} ${captures ? 'Input' : 'Output'}`,
  );
  return {
    name: mappings.map(({ name, captures }) => `${captures ? 'input' : 'output'}:${name}`).join('+'),
    description: output && output.name === input?.name ? `${output.description} Duplex` : sides.join(' + '),
    priority: 100 * (output?.priority ?? 0) + (input?.priority ?? 0),
    mappings,
  };
}

/** What the session manager needs to make the node of a mapping. */
export function nodePropsOf(
  card: number,
  { device, name, description, captures, path, positions }: Mapping,
  routes: number,
): Dict {
  return dictOf({
    'factory.name': `api.alsa.pcm.${captures ? 'source' : 'sink'}`,
    'media.class': captures ? 'Audio/Source' : 'Audio/Sink',
    'api.alsa.path': path,
    'api.alsa.pcm.card': card,
    'api.alsa.pcm.stream': captures ? 'capture' : 'playback',
    'audio.channels': positions.length,
    'audio.position': positions.join(),
    'card.profile.device': device,
    'device.profile.name': name,
    'device.profile.description': description,
    'device.routes': routes,
  });
}
