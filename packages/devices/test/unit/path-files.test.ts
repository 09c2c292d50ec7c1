import { describe, expect, test } from '@jest/globals';
import { Availability } from '@pipeloom/spa';
import { RuledCard, PATHS, SETS, withPaths } from './ruled-card.js';

/** Lines, with `|` between them. */
const file = (text: string) => text.replaceAll(/\s*\|\s*/g, '\n');
const MIXER = ['Master: pv ps mono', 'Speaker: pv ps', 'Headphone: pv ps', 'Mode = A, B, C', 'Amp: ps'];
const one = (text: string, mixer = MIXER) =>
  withPaths('output', { mine: file(text) }, { mixer, jacks: ['Headphone'] });

describe('a path file', () => {
  test('gives its port a description, type, priority and properties', () => {
    const card = one(
      '[General] | description = Café | type = tv | priority = 7 | eld-device = 9 | mute-during-activation = yes | [Properties] | a.b = c = d',
    );
    expect(card.port('mine')).toMatchObject({ description: 'Café', type: 'tv', priority: 700, eldDevice: 9 });
    expect([...card.port('mine').info]).toEqual([['a.b', 'c = d']]);
    expect(card.warnings).toEqual([]);
    const known = one('[General] | description-key = analog-output-lineout | eld-device = auto');
    expect(known.port('mine')).toMatchObject({ description: 'Line Out', type: 'line', eldDevice: 0 });
  });

  test('shuts before it opens, and leaves what follows the user to the card', () => {
    const card =
      one(`[Element Amp] | switch = on | [Element Headphone] | volume = zero | [Element Speaker] | switch = off
      | volume = off | [Element Master] | switch = mute | volume = merge | volume-limit = 25 | [Element Absent] | switch = on`);
    expect(card.select('mine')).toEqual(['Speaker ps=off', 'Speaker pv=0', 'Headphone pv=30', 'Amp ps=on']);
    expect(card.path('mine')).toMatchObject({
      volumes: [{ volume: { name: 'Master' }, limit: 25, feeds: [[0, 1]] }],
      switches: [{ name: 'Master' }],
    });
  });

  test('sets a fixed step, but none above the limit, outside the range, or on a guess at 0 dB', () => {
    expect(one('[Element Speaker] | volume = 12').select('mine')).toEqual(['Speaker pv=12']);
    expect(one('[Element Speaker] | volume = zero | volume-limit = 9').select('mine')).toEqual([
      'Speaker pv=9',
    ]);
    expect(one('[Element Speaker] | volume = zero', ['Speaker: pv no-dB']).select('mine')).toEqual([]);
    const card = one('[Element Speaker] | volume = 41');
    expect(card.select('mine')).toEqual([]);
    expect(card.warnings).toEqual([
      'mine: volume = 41 does not fit Speaker, whose steps are 0 to 40, and is left out',
    ]);
  });

  test.each([
    ['', [[0], [1]]],
    ['override-map.2 = all-right, left', [[1], [0]]],
    ['override-map.2 = all-no-lfe', [[0, 1], []]],
    ['override-map.2 = lfe,lfe', [[], []]],
    ['override-map.1 = lfe', [[0], [1]]],
  ])('says which channels pass through a volume: %s', (line, feeds) => {
    expect(one(`[Element Speaker] | volume = merge | ${line}`).path('mine').volumes[0]?.feeds).toEqual(feeds);
  });

  test.each([
    ['switch = off', []],
    ['switch = off | direction = capture', ['Odd,1 cs=off']],
    ['switch = off | direction-try-other = yes', ['Odd,1 cs=off']],
  ])('finds the side of an element: %s', (lines, writes) => {
    expect(one(`[Element 'Odd',1] | ${lines}`, ['Odd: ps', 'Odd,1: cs']).select('mine')).toEqual(writes);
  });

  test.each([
    ['[Element Amp] | required = switch', undefined],
    ['[Element Amp] | required = volume', 'the card lacks the volume Amp'],
    ['[Element Amp] | required-absent = volume', undefined],
    ['[Element Mode] | required-absent = any', 'it is for cards without Mode'],
    ['[Element Amp] | required-any = any', 'the card has none of Amp'],
    ['[Element No] | required-any = any | [Element Amp] | required-any = switch | switch = on', undefined],
    ['[Element No] | required-any = any | [Jack Headphone] | required-any = any', undefined],
    ['[Jack Headphone] | required-absent = any', 'it is for cards without Headphone Jack'],
    ['[Jack HDMI/DP] | append-pcm-to-name = yes | required = any', 'the card lacks HDMI/DP,pcm=0 Jack'],
    ['[Element Mode] | enumeration = select | [Option Mode:B] | name = b | required-any = any', undefined],
    [
      '[Element Mode] | enumeration = select | [Option Mode:D] | name = d | required = any',
      'the card lacks Mode:D',
    ],
  ])('is for the cards that have what it requires: %s', (text, objection) => {
    const card = one(text);
    expect(card.ports).toEqual(objection ? [] : ['mine']);
    if (objection) expect(card.reasons).toContain(`no port mine: ${objection}`);
  });

  test('makes a port of each combination of options that the card has', () => {
    const card = one(`[General] | description = Out | priority = 1 | [Element Mode] | enumeration = select
      | [Option Mode:A] | name = output-speaker | [Option Mode:C] | name = output-speaker | priority = 5
      | [Option Mode:D] | name = d | [Element Amp] | switch = select
      | [Option Amp:on] | name = output-amplifier-on | priority = 3 | [Option Amp:off] | name = quiet`);
    expect(card.layout.ports.map(({ name, description, priority }) => [name, description, priority])).toEqual(
      [
        ['mine;output-speaker-1+output-amplifier-on', 'Out / Speaker 1 / Amplifier', 103],
        ['mine;output-speaker-1+quiet', 'Out / Speaker 1 / quiet', 100],
        ['mine;output-speaker-2+output-amplifier-on', 'Out / Speaker 2 / Amplifier', 105],
        ['mine;output-speaker-2+quiet', 'Out / Speaker 2 / quiet', 105],
      ],
    );
    expect(card.select('mine;output-speaker-2+quiet')).toEqual(['Amp ps=off', 'Mode=C']);
  });

  test('makes no more than 64 ports', () => {
    const names = Array.from({ length: 30 }, (_, at) => `S${at}`);
    const text = names.map(
      (name) =>
        `[Element ${name}] | switch = select | [Option ${name}:on] | name = a | [Option ${name}:off] | name = b`,
    );
    const card = one(
      text.join('|'),
      names.map((name) => `${name}: ps`),
    );
    expect(card.ports).toHaveLength(64);
    expect(card.warnings).toEqual(['mine: its options make more than 64 ports, and the rest are left out']);
  });

  test("never opens a microphone's way to the speakers that was shut", () => {
    const text = file(
      '[Element Mic] | direction-try-other = yes | switch = mute | volume = merge | [Element Sidetone] | direction = playback | volume = zero',
    );
    const mixer = ['Mic: pv ps', 'Sidetone: pv'];
    const shut = withPaths('input', { mine: text }, { mixer, values: { 'Mic ps': false, 'Sidetone pv': 0 } });
    expect([shut.select('mine'), shut.path('mine').switches, shut.path('mine').volumes]).toEqual([
      [],
      [],
      [],
    ]);
    expect(shut.reasons).toContainEqual(expect.stringContaining('Mic stays off'));
    const open = withPaths('input', { mine: text }, { mixer });
    expect([open.select('mine'), open.path('mine').switches.length]).toEqual([['Sidetone pv=30'], 1]);
  });
});

describe('several paths', () => {
  const MERGE = '[Element Speaker] | volume = merge';
  test.each([
    ['[Element Speaker] | volume = zero', MERGE, true],
    ['[Element Speaker] | volume = zero', `${MERGE} | volume-limit = 20`, false],
    [MERGE, `${MERGE} | volume-limit = 20`, true],
    [`${MERGE} | override-map.2 = all,all`, MERGE, false],
    ['[Element Amp] | switch = off', '[Element Amp] | switch = mute', true],
    ['[Element Amp] | switch = off', '[Element Amp] | switch = on', false],
    ['[Element Absent] | switch = off', '[Element Amp] | switch = on', true],
    ['[Jack Headphone] | required = any', '[Element Amp] | switch = on', false],
  ])('"%s" is covered by "%s": %s', (narrow, wide, isCovered) => {
    const card = withPaths(
      'output',
      { narrow: file(narrow), wide: file(wide) },
      { mixer: MIXER, jacks: ['Headphone'] },
    );
    expect(card.ports).toEqual(isCovered ? ['wide'] : ['narrow', 'wide']);
  });

  test('of one description are numbered', () => {
    const path = (use: string) => file(`[General] | description = Out | [Element Amp] | switch = ${use}`);
    const card = withPaths('output', { a: path('on'), b: path('off') }, { mixer: MIXER });
    expect(card.layout.ports.map(({ description }) => description)).toEqual(['Out 1', 'Out 2']);
  });

  test('that share a jack form a group, in which a plug proves nothing', () => {
    const { yes, no, unknown } = Availability;
    const card = withPaths(
      'output',
      {
        a: file(
          '[Jack Own] | required = any | [Jack Combo] | state.plugged = no | state.unplugged = unknown',
        ),
        b: file('[Jack Combo] | required = any | [Element Amp] | switch = on'),
        c: file('[Jack Combo] | required = any | [Element Amp] | switch = off'),
      },
      { mixer: MIXER, jacks: ['Own', 'Combo'] },
    );
    const states = () => card.layout.ports.map((port) => port.availability());
    expect(card.layout.ports.map(({ info }) => info.get('port.availability-group'))).toEqual([
      'Legacy 1',
      'Legacy 2',
      'Legacy 2',
    ]);
    expect(states()).toEqual([no, no, no]);
    card.plugged.add('Own');
    expect(states()).toEqual([yes, no, no]);
    card.plugged.add('Combo');
    expect(states()).toEqual([no, unknown, unknown]);
  });
});

describe('finding and reading', () => {
  const NAME = 'analog-output-speaker';
  const speakerWith = (files: Record<string, string | Buffer>) =>
    new RuledCard({ mixer: MIXER, files, env: { ACP_PATHS_DIR: 'chosen' } });

  test('the first of the folders that has a file counts', () => {
    const folders = [
      'chosen',
      'home/.config/alsa-card-profile/mixer/paths',
      PATHS,
      'etc/alsa-card-profile/mixer/paths',
      'etc/alsa-card-profile/paths',
      'usr/share/alsa-card-profile/mixer/paths',
      'usr/share/pulseaudio/alsa-mixer/paths',
    ];
    for (const [at, first] of folders.entries()) {
      const files = folders
        .slice(at)
        .map((folder) => [
          `${folder}/${NAME}.conf`,
          file(`[General] | description = ${folder} | [Element Amp] | switch = on`),
        ]);
      expect(speakerWith(Object.fromEntries(files)).port(NAME).description).toBe(first);
    }
  });

  test('an include is looked for beside the file, and then in the folders; later values win', () => {
    const card = speakerWith({
      [`${PATHS}/${NAME}.conf`]: file(
        '[General] | priority = 1 | .include near | description = Mine | .include far',
      ),
      [`${PATHS}/near`]: file('[General] | priority = 2 | [Element Amp] | switch = on'),
      'chosen/near': file('[General] | priority = 3'),
      'etc/alsa-card-profile/paths/far': file('[Element Amp] | switch = off'),
    });
    expect(card.port(NAME)).toMatchObject({ priority: 200, description: 'Mine' });
    expect([card.select(NAME), card.warnings]).toEqual([['Amp ps=off'], []]);
  });

  const TEXT = '; é\n[General]\ndescription = Café # why not\n[Element Amp]\nswitch = on\n';
  test.each([
    ['CR LF', TEXT.replaceAll('\n', '\r\n')],
    ['CR', TEXT.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${TEXT}`],
    ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['Latin-1', Buffer.from(TEXT, 'latin1')],
    ['tabs and no-break spaces', TEXT.replaceAll('\n', ' \n\t').replaceAll(' = ', '\u00a0=\t').trimEnd()],
  ])('a file with %s reads the same', (_, text) => {
    const card = speakerWith({ [`${PATHS}/${NAME}.conf`]: text });
    expect([card.port(NAME).description, card.select(NAME), card.warnings]).toEqual([
      'Café',
      ['Amp ps=on'],
      [],
    ]);
  });

  test.each([
    ['[Element Amp', '1:1: the heading does not end with "]"'],
    ['[Element]', '1:1: [Element] needs a name'],
    ['switch = on', '1:1: a key stands before the first section'],
    ['[Element Amp] | switch on', '2:1: expected "key = value", "[Section]" or ".include FILE"'],
    [
      '[Element Amp] | switch = loud',
      '2:1: switch is "loud", and must be one of ignore, mute, off, on, select',
    ],
    ['[General] | priority = -1', '2:1: priority is "-1", and must be a whole number from 0 to 20000000'],
    ['[Element Amp,x] | switch = on', '1:1: "Amp,x" must be a name, or a name, a comma and an index'],
    [
      '[Option Amp:on] | name = a',
      '1:1: [Option Amp:on] needs "switch = select" or "enumeration = select" in [Element Amp]',
    ],
    [
      '[Element Amp] | switch = select | [Option Amp:up] | name = a',
      '3:1: Amp is a switch, whose options are on and off',
    ],
    ['[Element Amp] | switch = select | [Option Amp:on] | priority = 1', '3:1: [Option Amp:on] has no name'],
    [
      '[Jack A] | required = any | required-absent = any',
      '3:1: [Jack A] is required to be both there and absent',
    ],
    [`.include ${NAME}.conf`, `1:1: more than 64 includes; does ${NAME}.conf include itself?`],
    ['.include .', `1:1: cannot include .: ${PATHS} is not a regular file`],
  ])('a broken file is named with its line, and the built-in rules serve: %s', (text, message) => {
    const card = speakerWith({ [`${PATHS}/${NAME}.conf`]: file(text) });
    expect(card.warnings).toEqual([
      `${PATHS}/${NAME}.conf:${message}; the built-in rules for ${NAME} are used`,
    ]);
    expect(card.select(NAME)).toEqual(['Headphone ps=off', 'Headphone pv=0']);
  });

  test('what has no effect is reported, and the rest of the file holds', () => {
    const card = one(
      '[Element Amp] | switch = on | volume-limt = 3 | [Elemnt Master] | switch = off | [Jack A] | .include gone',
    );
    expect(card.select('mine')).toEqual(['Amp ps=on']);
    expect(card.warnings.map((warning) => warning.replace(`${PATHS}/mine.conf:`, '')).sort()).toEqual([
      '3:1: unknown key "volume-limt" (did you mean "volume-limit"?) in [Element Amp]',
      '4:1: unknown section "Elemnt" (did you mean "Element"?)',
      '6:1: [Jack A] has no keys, and so no effect',
      '7:1: cannot include gone: there is no such file',
    ]);
  });

  test('an empty file is reported', () => {
    expect(one('; nothing').warnings).toEqual([`${PATHS}/mine.conf: the file has no section`]);
  });

  test('a missing path is reported at the line that names it', () => {
    const set = file(
      `[General] | auto-profiles = yes | [Mapping m] | device-strings = front:%f | channel-map = stereo | paths-output = ${NAME} | paths-input = gone`,
    );
    const card = new RuledCard({ mixer: MIXER, files: { [`${SETS}/default.conf`]: set } });
    expect(card.warnings).toEqual([
      expect.stringMatching(/default.conf:7:1: gone.conf is in none of .*; its port uses no mixer control$/),
      expect.stringMatching(
        /default.conf:6:1: analog-output-speaker.conf is in none of .*; the built-in rules/,
      ),
    ]);
    expect(card.path(NAME).volumes.map(({ volume }) => volume.name)).toEqual(['Master', 'Speaker']);
  });
});
