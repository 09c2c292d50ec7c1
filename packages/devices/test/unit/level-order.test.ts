// Any sequence of choices, at any pace, with every block checked after every write to the mixer.
//
// A block may be as loud as the highest volume that its port has had while the block was in the buffer, and no
// louder. A port that is muted, not selected or without a volume counts as 0. A microphone's block also counts as 0
// if that held when it was recorded, or holds when it is delivered.
import { afterAll, beforeAll, expect, jest, test } from '@jest/globals';
import { setLogLevel } from '@pipeloom/context';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';
import type { CardPort } from '../../src/alsa/layout/layout.js';
import {
  breathe,
  type Knob,
  onPath,
  PaperCard,
  PaperMixer,
  portOf,
  stereo,
  type Toggle,
} from './paper-card.js';

const CHANNELS = [0, 1];
/** What software may leave undone of a volume that lies on a step. */
const SLACK = 1.0011;

interface Block {
  /** By port: the gain that it met before the buffer, and the most that is allowed so far. */
  readonly ports: Map<CardPort, { readonly early: number[]; allowed: number[]; readonly wasOpen: boolean }>;
}

function build(isSoft: boolean) {
  const mixer = new PaperMixer();
  const [main, extra, input] = [stereo('main'), stereo('extra'), stereo('input', true)];
  const strip = (name: string, channels: number, max: number, step: number): [Knob, Toggle] => [
    mixer.knob(name, channels, max, (at) => (at - max) * step),
    mixer.toggle(name),
  ];
  const [master, speaker, phones, aux] = [
    strip('Master', 1, 10, 4),
    strip('Speaker', 2, 8, 3),
    strip('Phones', 2, 8, 3),
    strip('Aux', 2, 5, 6),
  ];
  const capture = mixer.knob('Capture', 2, 8, (at) => (at - 8) * 5);
  const source = mixer.toggle('Source');
  /** By port: what the hardware does to a channel. */
  const wiring = new Map<CardPort, (channel: number) => number>();
  const output = (mapping: typeof main, own: [Knob, Toggle], other?: [Knob, Toggle]) => {
    const port = portOf(own[0].name, mapping, {
      volumes: [master, own].map(([knob]) => onPath(knob)),
      switches: [master, own].map(([, toggle]) => toggle),
      // As a UCM sequence may, it turns everything up, also what another node plays through.
      select() {
        for (const knob of mixer.knobs) if (knob !== capture) knob.write([knob.max]);
        for (const [, toggle] of [master, own]) toggle.write(true);
        other?.[1].write(false);
      },
    });
    wiring.set(port, (channel) =>
      [master, own].reduce((all, [knob, { isOn }]) => all * knob.gain(channel) * Number(isOn), 1),
    );
    return port;
  };
  // These have no switch, so only software can mute them.
  const microphone = (name: string, item: boolean) => {
    const port = portOf(name, input, {
      volumes: [onPath(capture)],
      select: () => (source.write(item), capture.write([8])),
    });
    wiring.set(port, (channel) => capture.gain(channel) * Number(source.isOn === item));
    return port;
  };
  const ports = [
    output(main, speaker, phones),
    output(main, phones, speaker),
    output(extra, aux),
    microphone('Inner', true),
    microphone('Outer', false),
  ];
  const profiles = [[main, input], [main], [main, extra, input], [extra]];
  const paper = new PaperCard<Block>({ ports, profiles, props: { 'api.alsa.soft-mixer': isSoft } });
  return { mixer, ports, wiring, paper, profiles: [[], ...profiles] };
}

const gain = fc.oneof(
  fc.constantFrom(0, 1, 2),
  fc.integer({ min: -700, max: 0 }).map((tenths) => Math.fround(10 ** (tenths / 200))),
);
const gains = fc.oneof(
  gain.map((both) => [both, both]),
  fc.tuple(gain, gain),
);
const port = fc.nat(4);
const action = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({ kind: fc.constant('volume' as const), port, gains, unmutes: fc.boolean() }),
  },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('mute' as const), port, isMuted: fc.boolean() }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('port' as const), port }) },
  { weight: 1, arbitrary: fc.record({ kind: fc.constant('profile' as const), index: fc.nat(4) }) },
  {
    weight: 1,
    arbitrary: fc.record({ kind: fc.constantFrom('resume' as const, 'break' as const, 'mend' as const) }),
  },
);
const script = fc.array(fc.tuple(action, fc.nat(6)), { minLength: 10, maxLength: 40 });

beforeAll(() => {
  jest.useFakeTimers();
  setLogLevel('0');
});
afterAll(() => void jest.useRealTimers());

test.each([false, true])(
  'no block is louder than its port, and the chosen level is reached (soft mixer: %s)',
  async (isSoft) => {
    const property = fc.asyncProperty(script, async (steps) => {
      const { mixer, ports, wiring, paper, profiles } = build(isSoft);
      const { card, nodes } = paper;
      const chosen = new Map(ports.map((each) => [each, { gains: [0, 0], isMuted: true }]));
      const selected = new Set<CardPort>();
      const mappingOf = (each: CardPort) => [...each.paths.keys()][0]!;
      const levelOf = (each: CardPort) =>
        selected.has(each) && !chosen.get(each)!.isMuted ? chosen.get(each)!.gains : [0, 0];
      const hardwareOf = (each: CardPort) => CHANNELS.map(wiring.get(each)!);
      const heard = new Map<CardPort, number[]>();
      const faults: string[] = [];

      const judge = (block: Block | undefined, soft: readonly number[]) => {
        for (const [each, { early, allowed, wasOpen }] of block?.ports ?? []) {
          const late = each.captures ? soft : hardwareOf(each);
          const level = CHANNELS.map((at) => early[at]! * late[at]!);
          const isShut = each.captures && !(wasOpen && selected.has(each) && !chosen.get(each)!.isMuted);
          heard.set(each, level);
          if (CHANNELS.some((at) => level[at]! > (isShut ? 0 : allowed[at]! * SLACK)))
            faults.push(`${each.name} has ${level.join()}, against ${isShut ? 0 : allowed.join()}`);
        }
      };
      mixer.onWrite = () => nodes.forEach((node, { captures }) => captures || judge(node.blocks[0], []));
      const allow = () => {
        for (const { blocks } of nodes.values())
          for (const [each, entry] of blocks.flatMap((block) => [...block.ports]))
            entry.allowed = entry.allowed.map((most, at) => Math.max(most, levelOf(each)[at]!));
      };
      const tick = async () => {
        for (const [mapping, node] of nodes) {
          const own = ports.filter((each) => mappingOf(each) === mapping);
          const entryOf = (each: CardPort) => ({
            early: each.captures ? hardwareOf(each) : [...node.soft],
            allowed: levelOf(each),
            wasOpen: selected.has(each) && !chosen.get(each)!.isMuted,
          });
          const left = node.tick(() => ({ ports: new Map(own.map((each) => [each, entryOf(each)])) }));
          judge(left, node.soft);
        }
        await breathe();
      };

      card.selectProfile(1);
      for (const [step, ticks] of steps) {
        if (step.kind === 'profile') {
          for (const each of selected)
            if (!profiles[step.index]!.includes(mappingOf(each))) selected.delete(each);
          card.selectProfile(step.index);
        } else if ('port' in step) {
          const target = ports[step.port]!;
          if (!profiles[card.active]!.includes(mappingOf(target))) continue;
          const levels =
            step.kind === 'volume'
              ? { gains: step.gains, ...(step.unmutes && { isMuted: false }) }
              : step.kind === 'mute'
                ? { isMuted: step.isMuted }
                : undefined;
          for (const each of selected) if (mappingOf(each) === mappingOf(target)) selected.delete(each);
          selected.add(target);
          chosen.set(target, { ...chosen.get(target)!, ...levels });
          allow();
          paper.choose(target, levels);
        } else if (step.kind === 'resume') {
          for (const node of nodes.values()) node.blocks.splice(0);
          for (const knob of mixer.knobs) knob.steps.fill(knob.max);
          for (const toggle of mixer.toggles) toggle.isOn = true;
          card.follow(true);
        } else {
          mixer.isBroken = step.kind === 'break';
          jest.advanceTimersByTime(5000);
        }
        await breathe();
        for (let count = 0; count < ticks; count++) await tick();
      }

      mixer.isBroken = false;
      jest.advanceTimersByTime(5000);
      for (let count = 0; count < 16; count++) await tick();
      paper.guard.close();
      expect(faults).toEqual([]);
      for (const each of selected)
        for (const at of CHANNELS)
          expect(heard.get(each)![at]! * SLACK).toBeGreaterThanOrEqual(levelOf(each)[at]!);
    });
    await fc.assert(property, fuzzRuns(150));
  },
);
