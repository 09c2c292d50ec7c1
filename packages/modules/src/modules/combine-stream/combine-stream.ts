// One node that stands for many, with a stream for each that its rules match.
import { type Global, GraphView } from '@pipeloom/client';
import { Direction } from '@pipeloom/graph';
import { declareKey, type Dict, dictOf, dictPick, kind } from '@pipeloom/spa';
import { positionsOf } from '../../arguments/formats.js';
import { Drain, Feed, passLatency } from '../../bridge/ends.js';
import { type ModuleInstance, uniqueName } from '../../instance/instance.js';
import type { MemberRule } from './rules.js';

const TAKEN_CHANNELS = declareKey('object', 'combine.audio.position', kind.positions);

const MODES = {
  sink: { fansOut: true, mediaClass: 'Audio/Sink', members: 'Audio/Sink' },
  capture: { fansOut: true, mediaClass: 'Stream/Input/Audio', members: 'Audio/Sink' },
  source: { fansOut: false, mediaClass: 'Audio/Source', members: 'Audio/Source' },
  playback: { fansOut: false, mediaClass: 'Stream/Output/Audio', members: 'Audio/Source' },
};

interface Member {
  readonly end: Feed | Drain;
  /** For each of its channels, the channel of the combined node, or -1. */
  readonly channels: readonly number[];
}

interface CombineOptions {
  readonly mode: keyof typeof MODES;
  readonly common: Dict;
  readonly combined: Dict;
  readonly streams: Dict;
  /** Without them, every device of the mode's kind is a member. */
  readonly rules: readonly MemberRule[] | undefined;
}

export async function startCombineStream(module: ModuleInstance, options: CombineOptions): Promise<void> {
  const combiner = new Combiner(module, options);
  const view = module.own(await GraphView.open(module.context.core, { Node: [] }));
  for (const node of view.all('Node')) combiner.consider(node);
  module.follow(view, {
    added: (object) => combiner.consider(object),
    removed: (object) => combiner.drop(object),
  });
}

class Combiner {
  readonly #module: ModuleInstance;
  readonly #rules: readonly MemberRule[];
  readonly #streamProps: Dict;
  readonly #main: Feed | Drain;
  readonly #members = new Map<Global, Member>();

  constructor(module: ModuleInstance, options: CombineOptions) {
    const { fansOut, mediaClass, members } = MODES[options.mode];
    this.#module = module;
    this.#rules = options.rules ?? [
      { matches: (props) => props.get('media.class') === members, props: new Map() },
    ];
    const id = uniqueName('combine');
    const common = dictOf({ 'node.group': id, 'node.link-group': id, 'node.name': id }, options.common);
    const description = {
      'node.description': common.get('node.name'),
      'media.name': common.get('node.description') ?? common.get('node.name'),
    };
    const direction = fansOut ? Direction.Input : Direction.Output;
    const props = module.nodeProps(
      direction,
      description,
      { 'media.class': mediaClass },
      common,
      options.combined,
    );
    const { core } = module.context;
    this.#main = module.need(
      fansOut ? new Feed(core, props, positionsOf(props)) : new Drain(core, props, positionsOf(props), true),
    );
    module.follow(this.#main.node.hooks, { latency: () => this.#passLatency() });
    const inherited = dictPick(props, ['node.group', 'node.link-group', 'node.latency', 'node.description']);
    const fixed = { 'node.passive': true, 'node.dont-reconnect': true, 'node.dont-fallback': true };
    this.#streamProps = dictOf(inherited, fixed, options.streams);
    module.own({ close: async () => void (await Promise.all(this.#ends.map((end) => end.close()))) });
  }

  get #ends(): (Feed | Drain)[] {
    return Array.from(this.#members.values(), ({ end }) => end);
  }

  consider(device: Global): void {
    const main = this.#main;
    const own = main.node.info.props;
    if (device.kind !== 'Node' || device.props.get('node.link-group') === own.get('node.link-group')) return;
    const rule = this.#rules.find(({ matches }) => matches(device.props));
    if (!rule) return;
    const fansOut = main instanceof Feed;
    const name = `${fansOut ? 'output' : 'input'}.${own.get('node.name') ?? ''}_${device.props.get('node.name') ?? device.serial}`;
    const usual = { 'node.name': name, 'media.name': name, 'target.object': device.serial };
    const props = this.#module.nodeProps(
      fansOut ? Direction.Output : Direction.Input,
      usual,
      this.#streamProps,
      rule.props,
    );
    const taken = TAKEN_CHANNELS.read(props) ?? [];
    const positions = positionsOf(props, taken.length > 0 ? taken : main.positions);
    const channels = positions.map((position, index) => main.positions.indexOf(taken[index] ?? position));

    const { core } = this.#module.context;
    const end = fansOut ? new Drain(core, props, positions) : new Feed(core, props, positions, true);
    this.#members.set(device, { end, channels });
    const { guard } = this.#module;
    this.#module.answerFor(end);
    end.on(
      'closed',
      guard.wrap(() => this.drop(device)),
    );
    end.node.hooks.on(
      'latency',
      guard.wrap(() => this.#passLatency()),
    );
    if (main instanceof Feed && end instanceof Drain) {
      end.setWires(channels.flatMap((from, to) => (from < 0 ? [] : { feed: main.feedId, from, to })));
    } else this.#wireMembers();
  }

  drop(device: Global): void {
    const member = this.#members.get(device);
    if (!member) return;
    this.#members.delete(device);
    this.#module.guard.run(() => member.end.close());
    this.#wireMembers();
  }

  #wireMembers(): void {
    if (!(this.#main instanceof Drain)) return;
    const wires = [...this.#members.values()].flatMap(({ end, channels }) =>
      channels.flatMap((to, from) =>
        to < 0 || !(end instanceof Feed) ? [] : { feed: end.feedId, from, to },
      ),
    );
    this.#main.setWires(wires);
  }

  #passLatency(): void {
    const ends = [this.#main, ...this.#ends];
    passLatency(
      ends.filter((end) => end instanceof Feed),
      ends.filter((end) => end instanceof Drain),
    );
  }
}
