import { describe, expect, test } from '@jest/globals';
import type { DictInit } from '@pipeloom/spa';
import type { CardPort, PathVolume } from '../../src/alsa/layout/layout.js';
import { breathe, onPath, PaperCard, PaperMixer, portOf, stereo } from './paper-card.js';

const [OUT, IN] = [stereo('out'), stereo('in', true)];
const gainOf = (decibels: number) => 10 ** (decibels / 20);
const decibelsOf = (gain: number) => Math.round(2000 * Math.log10(gain)) / 100;
const percent = (value: number) => ({ gains: [(value / 100) ** 3], isMuted: false });
const at = (...decibels: number[]) => ({ gains: decibels.map(gainOf), isMuted: false });

/** Returns the software gains in dB, once nothing moves any more. */
async function rest(paper: PaperCard): Promise<number[]> {
  for (let count = 0; count < 12; count++) {
    for (const node of paper.nodes.values()) node.tick(() => ({}));
    await breathe();
  }
  return [...paper.nodes.values()].flatMap(({ soft }) => soft.map(decibelsOf));
}

function open(ports: CardPort[], more: { props?: DictInit; userElements?: string[] } = {}): PaperCard {
  const paper = new PaperCard({
    ports,
    profiles: [[...new Set(ports.flatMap(({ paths }) => [...paths.keys()]))]],
    ...more,
  });
  paper.card.selectProfile(1);
  return paper;
}

type Make = (mixer: PaperMixer) => PathVolume[];
const master = (mixer: PaperMixer) => mixer.knob('Master', 1, 64, (step) => step - 64);
const fine = (mixer: PaperMixer) => mixer.knob('PCM', 2, 255, (step) => (step - 255) / 5);
const one =
  (max: number, decibels?: (step: number) => number, limit?: number): Make =>
  (mixer) => [onPath(mixer.knob('Only', 1, max, decibels), limit)];
const both: Make = (mixer) => [onPath(master(mixer)), onPath(fine(mixer))];

test.each<[string, Make, ReturnType<typeof at>, number[][], number[], DictInit?]>([
  ['each volume does what the one before has left', both, percent(40), [[41], [251, 251]], [-0.08, -0.08]],
  ['a volume on a step leaves the samples alone', both, at(-6), [[58], [255, 255]], [0, 0]],
  ['a balance goes to the first volume with two channels', both, at(-6, -16), [[58], [255, 205]], [0, 0]],
  [
    'software does a balance that hardware cannot',
    one(64, (step) => step - 64),
    at(-6, -16),
    [[58]],
    [0, -10],
  ],
  ['software does what lies below the range', both, at(-120), [[0], [0, 0]], [-5, -5]],
  ['software does what lies above 100 %', both, at(6), [[64], [255, 255]], [6, 6]],
  ['0 % is the lowest step and silence', both, percent(0), [[0], [0, 0]], [-Infinity, -Infinity]],
  ['100 % is the top, also above 0 dB', one(30, (step) => step - 18), at(-12), [[18]], [0, 0]],
  ['100 % is the limit where there is one', one(64, (step) => step - 64, 50), at(0), [[50]], [0, 0]],
  [
    'a step that mutes is only for 0 %',
    one(10, (step) => (step ? 3 * step - 30 : -Infinity)),
    at(-60),
    [[1]],
    [-33, -33],
  ],
  ['without dB, percent is spread over the steps', one(100), percent(40), [[40]], [0, 0]],
  [
    'without dB, software takes off what a coarse step has too much',
    one(3),
    percent(20),
    [[1]],
    [-13.31, -13.31],
  ],
  ['without dB, software does not add what a step may lack', one(3), percent(40), [[1]], [0, 0]],
  [
    'a scale that stays below 0 dB is spread too, but is not louder than it claims',
    one(100, (step) => step / 4 - 26),
    percent(40),
    [[40]],
    [-8.88, -8.88],
  ],
  ['a flat scale counts as none', one(100, () => 0), percent(40), [[40]], [0, 0]],
  ['a scale that runs backwards is left alone', one(64, (step) => -step), at(-20), [[64]], [-20, -20]],
  ['an absurd scale is left alone', one(127, (step) => step), at(-20), [[127]], [-20, -20]],
  [
    'a later volume without dB is left alone',
    (mixer) => [onPath(master(mixer)), onPath(mixer.knob('Raw', 1, 9))],
    at(-6.5),
    [[58], [9]],
    [-0.5, -0.5],
  ],
  [
    'after a first volume without dB, the others are at 0 dB',
    (mixer) => [onPath(mixer.knob('Raw', 1, 100)), onPath(mixer.knob('Amp', 1, 30, (step) => step - 18))],
    percent(40),
    [[40], [18]],
    [0, 0],
  ],
  [
    'api.alsa.ignore-dB spreads percent over the first volume',
    both,
    percent(50),
    [[32], [255, 255]],
    [0, 0],
    { 'api.alsa.ignore-dB': true },
  ],
  [
    'api.alsa.soft-mixer leaves the volumes alone',
    both,
    at(-20),
    [[64], [255, 255]],
    [-20, -20],
    { 'api.alsa.soft-mixer': true },
  ],
])('%s', async (_, make, levels, steps, soft, props = {}) => {
  const mixer = new PaperMixer();
  const port = portOf('only', OUT, { volumes: make(mixer) });
  const paper = open([port], { props });
  paper.choose(port, levels);
  expect(await rest(paper)).toEqual(soft);
  expect(mixer.knobs.map((knob) => knob.steps)).toEqual(steps);
});

test('a microphone takes the step below, so that it does not clip, and software adds the rest', async () => {
  const mixer = new PaperMixer();
  const volumes = [
    mixer.knob('Capture', 2, 40, (step) => 1.5 * step - 30),
    mixer.knob('Boost', 2, 3, (step) => 10 * step),
  ];
  const port = portOf('mic', IN, { volumes: volumes.map((each) => onPath(each)) });
  const paper = open([port]);
  paper.choose(port, at(-16));
  expect(await rest(paper)).toEqual([4, 4]);
  expect(volumes.map(({ steps }) => steps)).toEqual([
    [40, 40],
    [1, 1],
  ]);
});

test("a program's own control does not count, and the card says so", async () => {
  const mixer = new PaperMixer();
  const port = portOf('only', OUT, { volumes: [onPath(fine(mixer))] });
  const paper = open([port], { userElements: ['PCM Playback Volume'] });
  paper.choose(port, at(-20));
  expect(await rest(paper)).toEqual([-20, -20]);
  expect(paper.reasons[0]).toMatch(/PCM is left alone: a program has added it/);
});

test("a driver that has fewer steps than it shows is made up for, and is not taken for the user's hand", async () => {
  const mixer = new PaperMixer();
  const knob = master(mixer);
  mixer.onWrite = () => (knob.steps = knob.steps.map((step) => Math.ceil(step / 8) * 8));
  const port = portOf('only', OUT, { volumes: [onPath(knob)] });
  const paper = open([port]);
  paper.choose(port, at(-20));
  expect(await rest(paper)).toEqual([-4, -4]);
  paper.card.follow(false);
  expect(paper.shown(port).gains.map(decibelsOf)).toEqual([-20, -20]);
});

test('a driver that shows a lower step than it has taken is not made up for', async () => {
  const knob = master(new PaperMixer());
  const port = portOf('only', OUT, { volumes: [onPath({ ...knob, read: () => [0] })] });
  const paper = open([port]);
  paper.choose(port, at(-20.5));
  expect([await rest(paper), knob.steps]).toEqual([[-0.5, -0.5], [44]]);
});

test('a volume of 65536 steps lands on the first step that is loud enough', async () => {
  const knob = new PaperMixer().knob('Only', 1, 65_535, (step) => Math.floor((step - 65_535) / 10) / 100);
  const port = portOf('only', OUT, { volumes: [onPath(knob)] });
  const paper = open([port]);
  paper.choose(port, at(-20));
  expect([await rest(paper), knob.steps]).toEqual([[0, 0], [45_535]]);
});

describe('with speakers and headphones', () => {
  interface Build {
    readonly hasSwitches?: boolean;
    /** Like UCM's sequences, the paths set volumes without asking. */
    readonly isRude?: boolean;
    readonly decibelsOf?: (step: number) => number;
  }
  const SOFT = { 'api.alsa.soft-mixer': true };

  function laptop(props: DictInit = {}, { hasSwitches = true, isRude, decibelsOf }: Build = {}) {
    const mixer = new PaperMixer();
    const [main, mute] = [master(mixer), mixer.toggle('Master')];
    const strips = ['Speaker', 'Headphone'].map((name) => ({
      knob: mixer.knob(name, 2, 64, decibelsOf ?? ((step) => step - 64)),
      toggle: mixer.toggle(name),
    }));
    const [speaker, phones] = strips.map(({ knob, toggle }, at) =>
      portOf(knob.name, OUT, {
        volumes: [onPath(main), onPath(knob)],
        switches: hasSwitches ? [mute, toggle] : [mute],
        select(mayMove) {
          const other = strips[1 - at]!;
          if (hasSwitches) other.toggle.write(false);
          if (isRude || mayMove?.(other.knob, 0)) other.knob.write([0]);
          if (isRude) knob.write([64]);
        },
      }),
    ) as [CardPort, CardPort];
    const state = () => strips.map(({ knob, toggle }) => [knob.steps[0], toggle.isOn]);
    const paper = open([speaker, phones], { props });
    const use = (port: CardPort) => (paper.choose(port, at(-9)), rest(paper));
    return { main, mute, speaker, phones, state, paper, use, own: strips[1]!.knob };
  }

  test('a port without a volume is shut in hardware and in software', async () => {
    const { paper, speaker, phones, main, mute } = laptop();
    paper.choose(speaker, at(0));
    await rest(paper);
    paper.choose(phones);
    expect(await rest(paper)).toEqual([-Infinity, -Infinity]);
    expect([main.steps, mute.isOn]).toEqual([[0], false]);
  });

  test('a late answer of the session manager neither overrules the user nor switches back', async () => {
    const { paper, speaker, phones } = laptop();
    paper.choose(phones, { gains: [gainOf(-50)] });
    paper.choose(speaker);
    paper.choose(phones, at(0), { isFallback: true, keepsRoute: true });
    expect(paper.card.board.lines.map(({ port }) => port.name)).toEqual(['Speaker']);
    expect(paper.shown(phones)).toEqual({
      gains: [-50, -50].map((each) => Math.fround(gainOf(each))),
      isMuted: false,
    });
  });

  test("where nobody knows a volume, the first port has the mixer's and a later one 40 %", async () => {
    const { paper, speaker, phones, main } = laptop();
    main.steps = [14];
    paper.choose(speaker, undefined, { isFallback: true, keepsRoute: true });
    await rest(paper);
    expect([main.steps, paper.shown(speaker).isMuted]).toEqual([[14], false]);
    paper.choose(phones, undefined, { isFallback: true });
    await rest(paper);
    expect(main.steps).toEqual([41]);
  });

  test("another program's volume and mute become the port's, and nothing is written back", async () => {
    const { paper, speaker, main, mute, state } = laptop();
    paper.choose(speaker, at(-10.5));
    await rest(paper);
    main.steps = [34];
    paper.card.follow(false);
    expect(await rest(paper)).toEqual([0, 0]);
    expect(paper.shown(speaker).gains.map(decibelsOf)).toEqual([-30, -30]);
    mute.isOn = false;
    paper.card.follow(false);
    expect(await rest(paper)).toEqual([-Infinity, -Infinity]);
    expect([paper.shown(speaker).isMuted, state()[0]]).toEqual([true, [64, true]]);
  });

  test('api.alsa.soft-mixer selects paths by their switches, and names what else is shut', async () => {
    const { paper, speaker, phones, main, mute, state } = laptop({ 'api.alsa.soft-mixer': true });
    [main.steps, mute.isOn] = [[0], false];
    paper.choose(speaker, at(-6));
    await rest(paper);
    paper.choose(phones, at(-9));
    expect(await rest(paper)).toEqual([-9, -9]);
    expect([main.steps, mute.isOn, ...state()]).toEqual([[0], false, [64, false], [64, true]]);
    expect(paper.reasons).toContainEqual(expect.stringMatching(/^Master is shut and is left to you/));
  });

  test.each<[string, DictInit, Build, number]>([
    ['api.alsa.soft-mixer', SOFT, {}, 44],
    ['api.alsa.soft-mixer and no switches', SOFT, { hasSwitches: false }, 0],
    ['api.alsa.soft-mixer and sequences', SOFT, { isRude: true }, 0],
    ['api.alsa.ignore-dB', { 'api.alsa.ignore-dB': true }, {}, 44],
    ['api.alsa.ignore-dB and no switches', { 'api.alsa.ignore-dB': true }, { hasSwitches: false }, 0],
    ['a scale that runs backwards', {}, { hasSwitches: false, decibelsOf: (step) => -step }, 44],
    ['an absurd scale', {}, { hasSwitches: false, decibelsOf: (step) => 3 * step - 60 }, 0],
  ])(
    "with %s, the user's Headphone volume outlasts the speakers and the end",
    async (_, props, build, shut) => {
      const { paper, speaker, phones, use, own } = laptop(props, build);
      own.steps = [44, 40];
      await use(speaker);
      expect(own.steps[0]).toBe(shut);
      await use(phones);
      expect(own.steps).toEqual([44, 40]);
      await use(speaker);
      paper.card.close();
      expect(own.steps).toEqual([44, 40]);
    },
  );

  test('api.alsa.soft-mixer does not raise a volume that it has found shut, and says so', async () => {
    const { paper, phones, use, own } = laptop(SOFT);
    own.steps = [0, 0];
    await use(phones);
    expect([own.steps, paper.reasons]).toEqual([[0, 0], [expect.stringMatching(/^Headphone is shut/)]]);
  });

  test('a volume that the user sets while its port is shut stays', async () => {
    const { speaker, phones, use, own } = laptop(SOFT, { hasSwitches: false });
    await use(speaker);
    own.steps = [9, 9];
    await use(phones);
    expect(own.steps).toEqual([9, 9]);
  });

  test('api.alsa.disable-mixer-path sets the volume and leaves the other port open', async () => {
    const { paper, speaker, main, state } = laptop({ 'api.alsa.disable-mixer-path': true });
    paper.choose(speaker, at(-6));
    await rest(paper);
    expect([main.steps, ...state()]).toEqual([[58], [64, true], [64, true]]);
  });
});

test('a balance that only software makes outlasts a change by another program', async () => {
  const knob = master(new PaperMixer());
  const port = portOf('only', OUT, { volumes: [onPath(knob)] });
  const paper = open([port]);
  paper.choose(port, at(-6, -36));
  await rest(paper);
  knob.steps = [60];
  paper.card.follow(false);
  expect(await rest(paper)).toEqual([0, -30]);
});

test('a control that two nodes share stays open, and each has its volume and mute in software', async () => {
  const mixer = new PaperMixer();
  const [knob, toggle] = [master(mixer), mixer.toggle('Master')];
  [knob.steps, toggle.isOn] = [[10], false];
  const ports = [OUT, stereo('other')].map((mapping) =>
    portOf(mapping.name, mapping, { volumes: [onPath(knob)], switches: [toggle] }),
  );
  const paper = open(ports);
  paper.choose(ports[0]!, at(-30));
  paper.choose(ports[1]!, { ...at(0), isMuted: true });
  expect(await rest(paper)).toEqual([-30, -30, -Infinity, -Infinity]);
  expect([knob.steps, toggle.isOn]).toEqual([[64], true]);
});
