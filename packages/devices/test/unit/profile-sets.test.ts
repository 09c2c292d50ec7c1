import { describe, expect, test } from '@jest/globals';
import { Availability } from '@pipeloom/spa';
import { RuledCard, SETS, withSet } from './ruled-card.js';

const AUTO = '[General]\nauto-profiles = yes\n';
const mapping = (name: string, device: string, map: string, ...lines: string[]) =>
  [`[Mapping ${name}]`, `device-strings = ${device}`, `channel-map = ${map}`, ...lines, ''].join('\n');
const rows = ({ layout }: RuledCard) =>
  layout.profiles.map(({ name, description, priority }) => [name, description, priority]);
const BUILT_IN = ['input:analog-stereo', 'output:analog-stereo', 'output:analog-stereo+input:analog-stereo'];

describe('a profile set', () => {
  const STEREO = mapping(
    'analog-stereo',
    'none:%f front:%f',
    'left,right',
    'priority = 15',
    'intended-roles = phone',
  );

  test('offers each output with each input, unless the card is half duplex', () => {
    const text =
      AUTO + STEREO + mapping('pair', 'hw:%f,1', 'aux0,aux1', 'description = Pair', 'direction = output');
    const pcms = { 'p front:0': [2], 'c front:0': [2], 'p hw:0,1': [2], 'c hw:0,1': [2] };
    const card = withSet(text, { pcms });
    expect(rows(card)).toEqual([
      ['output:analog-stereo+input:analog-stereo', 'Analog Stereo Duplex', 6565],
      ['output:analog-stereo', 'Analog Stereo Output', 6500],
      ['output:pair+input:analog-stereo', 'Pair Output + Analog Stereo Input', 3065],
      ['output:pair', 'Pair Output', 3000],
      ['input:analog-stereo', 'Analog Stereo Input', 65],
    ]);
    const [input] = card.layout.profiles[4]?.mappings ?? [];
    expect([input?.path, input?.props?.get('device.intended_roles')]).toEqual(['front:0', 'phone']);
    expect(card.layout.profiles[0]?.mappings[1]).toBe(input);
    expect(withSet(text, { pcms, isHalfDuplex: true }).profiles).toEqual([
      'input:analog-stereo',
      'output:analog-stereo',
      'output:pair',
    ]);
  });

  test('uses its first fallback that works, in a direction that has nothing else', () => {
    const fallbacks = [
      ['a', 'surround-51'],
      ['b', 'mono'],
      ['c', 'stereo'],
    ].map(([name = '', map = '']) => mapping(name, 'hw:%f', map, 'fallback = yes'));
    const card = withSet(AUTO + fallbacks.join('') + STEREO, {
      pcms: { 'p front:0': [2], 'p hw:0': [1, 2], 'c hw:0': [1, 2] },
    });
    expect(card.profiles).toEqual(['input:b', 'output:analog-stereo', 'output:analog-stereo+input:b']);
  });

  test.each([
    [[2, 6], 'FL,FR,RL,RR,FC,LFE'],
    [[1, 2, 8], 'FL,FR'],
    [[10], 'AUX0,AUX1,AUX2,AUX3,AUX4,AUX5,AUX6,AUX7,AUX8,AUX9'],
  ])('takes the nearest of %j channels without exact-channels', (counts, positions) => {
    const card = withSet(AUTO + mapping('m', 'hw:%f', 'surround-40', 'exact-channels = no'), {
      pcms: { 'p hw:0': counts },
    });
    expect(card.layout.profiles[0]?.mappings[0]?.positions.join()).toBe(positions);
  });

  test('has its own profiles where they work, or on trust, or as a last resort', () => {
    const text = `${STEREO}${mapping('far', 'hw:%f,4', 'mono')}
      [Profile both]\noutput-mappings = analog-stereo\ninput-mappings = analog-stereo\npriority = 9\ndescription = Both
      [Profile lacking]\noutput-mappings = analog-stereo far
      [Profile last]\noutput-mappings = analog-stereo\nfallback = yes\n`;
    expect(rows(withSet(text))).toEqual([['both', 'Both', 9]]);
    expect(rows(withSet(text, { isHalfDuplex: true }))).toEqual([['last', 'Analog Stereo Output', 1]]);
    const trusting = withSet(`${text}[Profile trusted]\ninput-mappings = far\nskip-probe = yes`);
    expect(trusting.layout.profiles[1]).toMatchObject({
      name: 'trusted',
      mappings: [{ path: 'hw:0,4', pcm: 4 }],
    });
    expect(trusting.looks).not.toContain('c hw:0,4');
  });

  test('can name elements for paths, and give them a scale', () => {
    const text = AUTO + mapping('m', 'front:%f', 'stereo', "element-output = Master 'Line Out',1");
    const fixed = (values: string) =>
      withSet(`${text}[DecibelFix Line Out,1]\ndb-values = ${values}`, {
        mixer: ['Line Out,1: pv ps no-dB'],
      });
    const card = fixed('2:-40.5 3:-33 11:-1');
    const [{ volume, limit } = {}] = card.path('Line Out,1').volumes;
    expect([card.ports, volume?.min, limit]).toEqual([['Line Out,1'], 2, 11]);
    expect([2, 3, 5, 11].map((step) => volume?.decibelsOf(step))).toEqual([-40.5, -33, -25, -1]);
    expect(fixed('0:-40 41:0').warnings).toEqual([
      expect.stringContaining('the DecibelFix does not fit Line Out,1'),
    ]);
  });

  test.each([
    ['[General]\nauto-profiles = yes', ' the file has no [Mapping]'],
    ['[Mapping m]\nchannel-map = mono', '1:1: [Mapping m] has no device-strings'],
    [mapping('m', 'hw:%f', 'left,rihgt'), '3:1: channel-map is "left,rihgt", and must be up to 64 channels'],
    [
      mapping('m', 'hw:%f', 'mono', 'paths-input = a', 'element-input = B'),
      '5:1: [Mapping m] can have paths-input or',
    ],
    [
      `${mapping('main', 'hw:%f', 'mono')}[Profile p]\ninput-mappings = mian`,
      '5:1: unknown mapping "mian" (did you mean "main"?)',
    ],
    [
      `${mapping('m', 'hw:%f', 'mono', 'direction = output')}[Profile p]\ninput-mappings = m`,
      '6:1: the mapping m is no input',
    ],
    [
      `${mapping('m', 'hw:%f', 'mono')}[Profile off]\ninput-mappings = m`,
      '4:1: every card has a profile off already',
    ],
    ['[Profile p]\npriority = 1', '1:1: [Profile p] has neither output-mappings nor input-mappings'],
    ['[DecibelFix A]\ndb-values = 0:-40,5 9:0', '2:1: db-values is "0:-40,5 9:0", and must be pairs'],
    ['[DecibelFix A]\ndb-values = 0:0 9:-3', '2:1: db-values is "0:0 9:-3", and must be pairs'],
  ])('that is broken is named with its line, and the card still works: %j', (text, message) => {
    const card = withSet(text);
    expect(card.warnings).toEqual([expect.stringContaining(`${SETS}/my.conf:${message}`)]);
    expect(card.profiles).toEqual(BUILT_IN);
  });

  test('that is missing is reported, and default.conf serves', () => {
    const files = { 'sets/default.conf': AUTO + mapping('m', 'front:%f', 'stereo', 'direction = input') };
    const card = new RuledCard({ set: 'gone.conf', files, env: { ACP_PROFILES_DIR: 'sets' } });
    expect(card.warnings).toEqual([
      expect.stringMatching(/^the profile set gone.conf is in none of sets, home/),
    ]);
    expect(card.profiles).toEqual(['input:m']);
  });

  test('that fits nothing of the card says so', () => {
    expect(withSet(AUTO + mapping('m', 'hw:%f,9', 'mono')).warnings).toEqual([
      'no profile of my.conf works on this card',
    ]);
  });
});

describe('the built-in rules', () => {
  const desktop = () =>
    new RuledCard({
      mixer: [
        ...['Master: pv ps mono', 'Front: pv ps', 'Surround: pv ps', 'Headphone: pv ps', 'IEC958: ps'],
        ...['Capture: cv cs', 'Front Mic Boost: pv cv', 'Rear Mic Boost: pv cv', 'Front Mic: pv ps'],
        'Input Source = Front Mic, Rear Mic, Line',
      ],
      jacks: ['Front Headphone', 'Line Out Front', 'Front Mic', 'Rear Mic', 'Line', 'HDMI/DP,pcm=3'],
      pcms: {
        'p front:0': [2],
        'c front:0': [2],
        'p surround40:0': [4],
        'p iec958:0': [2],
        'p hdmi:0': [2, 6],
      },
    });

  test('give a desktop a port for each socket', () => {
    const card = desktop();
    expect(card.warnings).toEqual([]);
    expect(
      card.layout.ports.map(({ name, description, priority, paths }) => [
        name,
        description,
        priority,
        paths.size,
      ]),
    ).toEqual([
      ['analog-input-front-mic', 'Front Microphone', 8500, 1],
      ['analog-input-rear-mic', 'Rear Microphone', 8200, 1],
      ['analog-input-linein', 'Line In', 8100, 1],
      ['analog-output-lineout', 'Line Out', 9000, 2],
      ['analog-output-headphones', 'Headphones', 9900, 1],
      ['iec958-stereo-output', 'Digital Output (S/PDIF)', 0, 1],
      ['hdmi-output-0', 'HDMI / DisplayPort', 5900, 2],
    ]);
    card.plugged.add('HDMI/DP,pcm=3');
    expect([card.port('hdmi-output-0').availability(), card.port('hdmi-output-0').eldDevice]).toEqual([
      Availability.yes,
      3,
    ]);
  });

  test("shut the other sockets, and leave a microphone's playback side alone", () => {
    const card = desktop();
    expect(card.select('analog-output-headphones')).toEqual([
      'Front ps=off',
      'IEC958 ps=off',
      'Surround ps=off',
      'Surround pv=0',
      'Front pv=30',
    ]);
    expect(card.select('analog-input-front-mic')).toEqual(['Rear Mic Boost cv=0', 'Input Source=Front Mic']);
    expect(card.path('analog-input-front-mic').switches.map(({ name }) => name)).toEqual(['Capture']);
  });
});
