import { expect, test } from '@jest/globals';
import { areRivals, combine, MAX_COMBINATIONS, namesOf } from '../../src/alsa/ucm/combinations.js';
import {
  cardOfName,
  elementOfControl,
  parseControl,
  parseElement,
  parseNames,
} from '../../src/alsa/ucm/identifiers.js';
import type { Part } from '../../src/alsa/ucm/verbs.js';

const value = () => undefined;

function device(
  name: string,
  more: Partial<Part> & { path?: string; of?: string; priority?: number } = {},
): Part {
  const { path = name, of, priority = 100 } = more;
  const split = of === undefined ? undefined : { path: of, positions: [] };
  const streams = [{ captures: false, path, channels: 2, rate: undefined, priority, split, value }];
  return { kind: 'device', name, description: name, conflicts: [], supports: [], streams, value, ...more };
}

const setsOf = (...devices: Part[]) => combine(devices).sets.map(namesOf).sort();

test('devices that conflict, or are not in a supported list, get profiles of their own', () => {
  expect(setsOf(device('A', { conflicts: ['B', 'C'] }), device('B'), device('C'), device('D'))).toEqual([
    'A, D',
    'B, C, D',
  ]);
  expect(setsOf(device('A', { supports: ['B'] }), device('B'), device('C'))).toEqual(['A, B', 'B, C']);
});

test('one PCM serves one device at a time however it is spelled, unless it is split among them', () => {
  const paths = ['hw:X', 'hw:X,0', 'hw:CARD=X,DEV=0', 'hw:X,1'];
  expect(setsOf(...paths.map((path, at) => device(`D${at}`, { path })))).toEqual([
    'D0, D3',
    'D1, D3',
    'D2, D3',
  ]);
  expect(
    setsOf(
      device('Left', { of: 'hw:X,0' }),
      device('Right', { of: 'hw:X,0' }),
      device('All', { path: 'hw:X' }),
    ),
  ).toEqual(['All', 'Left, Right']);
});

test('for every way in which five devices can conflict, the profiles are just the full sets', () => {
  const names = [...'ABCDE'];
  const pairs = names.flatMap((one, at) => names.slice(at + 1).map((other) => [one, other] as const));
  for (let graph = 0; graph < 2 ** pairs.length; graph++) {
    const edges = pairs.filter((_, bit) => graph & (1 << bit));
    const devices = names.map((name) =>
      device(name, { conflicts: edges.flatMap(([one, other]) => (one === name ? other : [])) }),
    );
    const full = Array.from({ length: 32 }, (_, mask) =>
      devices.filter((_, bit) => mask & (1 << bit)),
    ).filter((set) =>
      devices.every((each) => set.includes(each) !== set.some((other) => areRivals(each, other))),
    );
    expect(setsOf(...devices)).toEqual(full.map(namesOf).sort());
  }
});

test('forty pairs of rivals give few profiles, with the best one and with every device', () => {
  const pairs = Array.from({ length: 40 }, (_, at) => [
    device(`Mono${at}`, { conflicts: [`Stereo${at}`] }),
    device(`Stereo${at}`, { priority: 200 }),
  ]);
  const { sets, isComplete } = combine(pairs.flat());
  expect([isComplete, sets.length, new Set(sets.flat()).size]).toEqual([false, 41, 80]);
  expect(sets[0]?.map(({ name }) => name)).toEqual(pairs.map((_, at) => `Stereo${at}`));
  expect(combine(pairs.slice(0, 6).flat())).toMatchObject({
    isComplete: true,
    sets: { length: MAX_COMBINATIONS },
  });
});

test.each([
  [parseElement, 'Headphone+LO', 'Headphone+LO', 0],
  [parseElement, 'PCM,2', 'PCM', 2],
  [parseElement, "'Line Out',1", 'Line Out', 1],
  [parseElement, 'Mic,', 'Mic', 0],
  [parseControl, 'HDMI/DP,pcm=3 Jack', 'HDMI/DP,pcm=3 Jack', 0],
  [parseControl, "iface=CARD,name='HDMI/DP,pcm=3 Jack',index=1", 'HDMI/DP,pcm=3 Jack', 1],
  [elementOfControl, 'Capture Volume', 'Capture', 0],
  [elementOfControl, 'Line Out Playback Switch', 'Line Out', 0],
  [elementOfControl, 'name="Dmic0 Capture Volume",index=2', 'Dmic0', 2],
])('%p reads %s', (parse, text, name, index) => {
  expect(parse(text)).toEqual({ name, index });
});

test('lists of devices and the names of PCMs are read', () => {
  expect(parseNames(`'Dock Headphone'  Speaker "Line 1"`)).toEqual(['Dock Headphone', 'Speaker', 'Line 1']);
  expect(['hw:PCH,3', 'out:CARD=U192k,DEV=0', 'voice'].map(cardOfName)).toEqual(['PCH', 'U192k', undefined]);
});
