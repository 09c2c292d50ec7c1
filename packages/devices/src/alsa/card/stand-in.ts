// A layout from the names of a few common controls. The names of its parts are PulseAudio's, which rules match.
import { Pcm } from '@pipeloom/alsa-native';
import { Availability, dictOf, MAX_CHANNELS } from '@pipeloom/spa';
import { codeOf } from '@pipeloom/sys-native';
import { alsaPositions } from '../formats.js';
import type { CardAccess, CardPort, CardProfile, LayoutSource, Mapping, PortPath } from '../layout/layout.js';

export const standInLayout: LayoutSource = (card) => {
  const { number } = card;
  const probe = (
    captures: boolean,
    name: string,
    description: string,
    path: string,
    counts: number[],
    priority: number,
    device = 0,
  ): Mapping[] => {
    let pcm: Pcm;
    try {
      pcm = new Pcm(path, captures);
    } catch (error) {
      if (['EBUSY', 'EACCES'].includes(codeOf(error) ?? '')) throw error;
      return [];
    }
    const count = counts.find((channels) => pcm.supports({ channels }));
    pcm.close();
    return count
      ? [{ name, description, captures, path, positions: alsaPositions(count), priority, pcm: device }]
      : [];
  };
  const any = Array.from({ length: MAX_CHANNELS }, (_, at) => MAX_CHANNELS - at);
  const [front = [], inputs = []] = [false, true].map((captures) =>
    [
      ...probe(captures, 'analog-stereo', 'Analog Stereo', `front:${number}`, [2], 65),
      ...probe(captures, 'stereo-fallback', 'Stereo', `hw:${number}`, [2], 51),
      ...probe(captures, 'mono-fallback', 'Mono', `hw:${number}`, [1], 1),
      ...probe(
        captures,
        `multichannel-${captures ? 'input' : 'output'}`,
        'Multichannel',
        `hw:${number}`,
        any,
        1,
      ),
    ].slice(0, 1),
  );
  const surround = Object.entries({ '4.0': 4, '5.1': 6, '7.1': 8 }).flatMap(([label, count]) => {
    const digits = label.replace('.', '');
    return probe(
      false,
      `analog-surround-${digits}`,
      `Analog Surround ${label}`,
      `surround${digits}:${number}`,
      [count],
      12,
    );
  });
  const digital = card.control.pcms
    .filter(({ captures, name }) => !captures && /HDMI|DisplayPort/i.test(name))
    .flatMap(({ device }, at) =>
      probe(
        false,
        `hdmi-stereo${at ? `-extra${at}` : ''}`,
        `Digital Stereo (HDMI${at ? ` ${at + 1}` : ''})`,
        `hdmi:${number},${at}`,
        [2],
        at ? 57 : 59,
        device,
      ),
    );
  const analog = [...front, ...surround];
  const profiles = [...analog, ...digital, undefined].flatMap((output) =>
    [...inputs, undefined].flatMap((input) => ((output ?? input) ? combine(output, input) : [])),
  );
  return { profiles, ports: portsOf(card, analog, digital, inputs) };
};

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

function portsOf(card: CardAccess, analog: Mapping[], digital: Mapping[], inputs: Mapping[]): CardPort[] {
  const mixer = card.mixer(`hw:${card.number}`);
  const switches = (names: string[], captures = false): PortPath['switches'] =>
    names.flatMap((name) => mixer.switch({ name, index: 0 }, captures) ?? []);
  const pathOf = ({ captures, positions }: Mapping, names: string[], blocks: string[]): PortPath => ({
    volumes: names.flatMap((name) => {
      const volume = mixer.volume({ name, index: 0 }, captures);
      const all = positions.map((_, at) => at);
      const feeds = volume?.channels.map((at) => (volume.channels.length === all.length ? [at] : all)) ?? [];
      return volume ? { volume, limit: volume.max, feeds } : [];
    }),
    switches: switches(names, captures),
    select: () => switches(blocks).forEach((each) => each.write(false)),
  });
  const port = (
    name: string,
    description: string,
    type: string,
    priority: number,
    mappings: Mapping[],
    names: string[],
    blocks: string[] = [],
    jackName = /^$/,
  ): CardPort => {
    const jack = card.control.elements.find((element) => jackName.test(element.name));
    return {
      name,
      description,
      type,
      priority,
      captures: mappings === inputs,
      info: dictOf(),
      eldDevice: type === 'hdmi' ? mappings[0]?.pcm : undefined,
      paths: new Map(mappings.map((mapping) => [mapping, pathOf(mapping, names, blocks)])),
      availability: () => Availability[!jack ? 'unknown' : card.control.read(jack)[0] ? 'yes' : 'no'],
    };
  };
  const outputs =
    switches(['Speaker', 'Headphone']).length === 2
      ? [
          port(
            'analog-output-speaker',
            'Speakers',
            'speaker',
            10_000,
            analog,
            ['Master', 'Speaker', 'PCM'],
            ['Headphone'],
          ),
          port(
            'analog-output-headphones',
            'Headphones',
            'headphones',
            9900,
            analog,
            ['Master', 'Headphone', 'PCM'],
            ['Speaker'],
            /^(Front )?Headphone( Mic)? Jack$/,
          ),
        ]
      : [
          port('analog-output', 'Analog Output', 'analog', 9900, analog, [
            'Master',
            'PCM',
            'Speaker',
            'Headphone',
            'Headset',
          ]),
        ];
  const screens = digital.map((mapping, at) =>
    port(
      `hdmi-output-${at}`,
      'HDMI / DisplayPort',
      'hdmi',
      5900 - at,
      [mapping],
      [],
      [],
      new RegExp(`^HDMI/DP,pcm=${mapping.pcm ?? 0} Jack$`),
    ),
  );
  const input = port('analog-input', 'Analog Input', 'analog', 10_000, inputs, ['Capture', 'Mic', 'Headset']);
  return [...outputs, ...screens, input].filter(({ paths }) => paths.size > 0);
}
