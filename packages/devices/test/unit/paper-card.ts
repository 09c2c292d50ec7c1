// A card and its nodes on paper, for the code that orders changes of level. Time moves only in `tick`.
import type { MixerSwitch, MixerVolume } from '@pipeloom/alsa-native';
import {
  Availability,
  type DictInit,
  dictOf,
  ObjectType,
  ParamId,
  pod,
  PropKey,
  type RouteChoice,
} from '@pipeloom/spa';
import { Guard, SystemError } from '@pipeloom/sys-native';
import type { Levels } from '../../src/alsa/card/level/fader.js';
import { SurveyedCard } from '../../src/alsa/card/surveyed-card.js';
import type { CardPort, Mapping, PathVolume, PortPath } from '../../src/alsa/layout/layout.js';

export interface Knob extends MixerVolume {
  /** As the hardware has them. */
  steps: number[];
  /** What it really does to a channel. */
  gain(channel: number): number;
}

export interface Toggle extends MixerSwitch {
  isOn: boolean;
}

export class PaperMixer {
  isBroken = false;
  onWrite: () => void = () => undefined;
  readonly knobs: Knob[] = [];
  readonly toggles: Toggle[] = [];

  /** It starts at its top. Without `decibelsOf` it has no scale. */
  knob(name: string, channels: number, max: number, decibelsOf?: (step: number) => number): Knob {
    const knob: Knob = {
      name,
      index: 0,
      min: 0,
      max,
      channels: Array.from({ length: channels }, (_, at) => at),
      steps: Array<number>(channels).fill(max),
      decibelsOf: (step) => decibelsOf?.(step),
      gain: (channel) => 10 ** (Number(decibelsOf?.(Number(knob.steps[channel % channels]))) / 20),
      read: () => [...knob.steps],
      write: (steps) =>
        this.#write(name, () => (knob.steps = knob.channels.map((at) => Number(steps[at] ?? steps.at(-1))))),
    };
    this.knobs.push(knob);
    return knob;
  }

  /** It starts on. */
  toggle(name: string): Toggle {
    const toggle: Toggle = {
      name,
      index: 0,
      isOn: true,
      read: () => toggle.isOn,
      write: (isOn) => this.#write(name, () => (toggle.isOn = isOn)),
    };
    this.toggles.push(toggle);
    return toggle;
  }

  #write(name: string, change: () => unknown): void {
    if (this.isBroken) throw new SystemError('EIO', `cannot set ${name}`);
    change();
    this.onWrite();
  }
}

export function stereo(name: string, captures: boolean = false): Mapping {
  return { name, description: name, captures, path: name, positions: ['FL', 'FR'], priority: 1, pcm: 0 };
}

export function onPath(volume: MixerVolume, limit: number = volume.max): PathVolume {
  return { volume, limit, feeds: volume.channels.length === 1 ? [[0, 1]] : [[0], [1]] };
}

export function portOf(name: string, mapping: Mapping, path: Partial<PortPath>): CardPort {
  return {
    name,
    description: name,
    captures: mapping.captures,
    type: 'analog',
    priority: 1,
    info: dictOf(),
    paths: new Map([[mapping, { volumes: [], switches: [], select: () => undefined, ...path }]]),
    availability: () => Availability.unknown,
  };
}

/** Holds blocks of any kind for three ticks. What the control thread asks takes effect at the start of a tick. */
export class PaperNode<Block> {
  soft: readonly number[] = [0, 0];
  readonly blocks: Block[] = [];
  readonly commands: (() => void)[] = [];
  #drains: { readonly last: Block | undefined; readonly done: () => void }[] = [];

  drain(): Promise<void> {
    return new Promise((done) =>
      this.commands.push(() => this.#drains.push({ last: this.blocks.at(-1), done })),
    );
  }

  flush(): Promise<void> {
    return new Promise((done) => this.commands.push(() => (this.blocks.splice(0), done())));
  }

  /** Returns the block that leaves. */
  tick(make: () => Block): Block | undefined {
    for (const command of this.commands.splice(0)) command();
    this.blocks.push(make());
    const left = this.blocks.length > 3 ? this.blocks.shift() : undefined;
    const isWaiting = ({ last }: { last: Block | undefined }) =>
      last !== undefined && this.blocks.includes(last);
    for (const drain of this.#drains) if (!isWaiting(drain)) drain.done();
    this.#drains = this.#drains.filter(isWaiting);
    return left;
  }
}

export interface PaperLayout {
  readonly ports: readonly CardPort[];
  /** Those after `off`. */
  readonly profiles: readonly (readonly Mapping[])[];
  readonly props?: DictInit;
  readonly userElements?: readonly string[];
}

export class PaperCard<Block = object> {
  readonly card: SurveyedCard;
  readonly nodes: Map<Mapping, PaperNode<Block>>;
  readonly reasons: string[] = [];
  readonly guard: Guard = new Guard((error) => {
    throw error;
  });

  constructor({ ports, profiles: lists, props, userElements = [] }: PaperLayout) {
    const profiles = [[], ...lists].map((mappings, at) => ({
      name: `${at}`,
      description: '',
      priority: 1,
      mappings,
    }));
    const mappings = [...new Set(lists.flat())];
    const nodes = mappings.map(() => new PaperNode<Block>());
    const nothing = (): void => undefined;
    this.nodes = new Map(mappings.map((mapping, at) => [mapping, nodes[at] as PaperNode<Block>]));
    this.card = new SurveyedCard(
      {
        number: 0,
        props: dictOf(props),
        explain: (reason) => void this.reasons.push(reason),
        refresh: nothing,
        reload: nothing,
      },
      {
        source: undefined,
        layout: { profiles, ports },
        profiles,
        mappings,
        userElements: userElements.map((name) => ({ name, index: 0 })),
      },
      {
        guard: this.guard,
        gone: nothing,
        changed: () => this.#publish(),
        nodeOf: (at) => nodes[at] as PaperNode<Block>,
      },
    );
  }

  /** Selects a port for its mapping. */
  choose(
    port: CardPort,
    levels?: { gains?: number[]; isMuted?: boolean },
    more: Partial<RouteChoice> = {},
  ): void {
    const { layout, mappings } = this.card.survey;
    const props =
      levels &&
      pod.object(ObjectType.Props, ParamId.Route, {
        [PropKey.channelVolumes]: levels.gains && pod.floats(levels.gains),
        [PropKey.mute]: levels.isMuted === undefined ? undefined : pod.bool(levels.isMuted),
      });
    const device = mappings.findIndex((mapping) => port.paths.has(mapping));
    this.card.selectRoute({ index: layout.ports.indexOf(port), device, props, ...more });
  }

  shown(port: CardPort): Levels {
    return this.card.router.settingsOf(port).levelsFor(['FL', 'FR']);
  }

  #publish(): void {
    for (const [mapping, node] of this.nodes) {
      const soft = this.card.board.lines.find((line) => line.mapping === mapping)?.fader?.soft ?? [0, 0];
      node.commands.push(() => (node.soft = soft));
    }
  }
}

/** Lets all promises that can go on do so. */
export async function breathe(): Promise<void> {
  for (let turn = 0; turn < 12; turn++) await Promise.resolve();
}
