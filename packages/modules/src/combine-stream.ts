// libpipewire-module-combine-stream: one node that stands for many, with a stream for each that its rules match.
import { type Global, GraphView } from '@pipeloom/client';
import { logger, matchingActions, parseRules, type Rule } from '@pipeloom/context';
import { Direction } from '@pipeloom/graph';
import {
  type Dict,
  dictBool,
  dictOf,
  dictPick,
  jsonMember,
  type JsonObject,
  jsonToDict,
  parseJson,
  parsePositions,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import {
  choiceArgument,
  commonProps,
  invalid,
  itemsOf,
  positionsOf,
  propsArgument,
  uniqueName,
} from './arguments.js';
import { Drain, Feed, passLatency } from './bridge/ends.js';
import type { GraphModule } from './graph-module.js';

const log = logger('mod.combine-stream');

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

export async function startCombineStream(module: GraphModule, args: JsonObject): Promise<void> {
  const options = jsonToDict(args);
  if (dictBool(options, 'combine.on-demand-streams'))
    throw new SystemError('ENOTSUP', 'combine.on-demand-streams is not supported');
  if (dictBool(options, 'combine.latency-compensate'))
    log.warn('combine.latency-compensate is not supported, and has no effect');
  const combiner = new Combiner(module, args);
  const view = module.own(await GraphView.open(module.context.core, { Node: [] }));
  for (const node of view.all('Node')) combiner.consider(node);
  view.listen({ added: (object) => combiner.consider(object), removed: (object) => combiner.drop(object) });
}

class Combiner {
  readonly #module: GraphModule;
  readonly #rules: readonly Rule[];
  readonly #streamProps: Dict;
  readonly #main: Feed | Drain;
  readonly #members = new Map<Global, Member>();

  constructor(module: GraphModule, args: JsonObject) {
    const { fansOut, mediaClass, members } =
      MODES[choiceArgument(args, 'combine.mode', ['sink', 'capture', 'source', 'playback'])];
    const everyDevice = parseJson(
      `[ { matches = [ { media.class = "${members}" } ] actions = { create-stream = {} } } ]`,
    );
    this.#module = module;
    this.#rules = parseRules(
      itemsOf(jsonMember(args, 'stream.rules') ?? everyDevice),
      (_severity, position, message) => {
        throw invalid({ position }, message);
      },
    );
    const id = uniqueName('combine');
    const common = dictOf({ 'node.group': id, 'node.link-group': id, 'node.name': id }, commonProps(args));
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
      propsArgument(args, 'combine.props'),
    );
    const { core } = module.context;
    this.#main = module.need(
      fansOut ? new Feed(core, props, positionsOf(props)) : new Drain(core, props, positionsOf(props), true),
    );
    this.#main.node.hooks.on('latency', () => this.#passLatency());
    const inherited = dictPick(props, ['node.group', 'node.link-group', 'node.latency', 'node.description']);
    const fixed = { 'node.passive': true, 'node.dont-reconnect': true, 'node.dont-fallback': true };
    this.#streamProps = dictOf(inherited, fixed, propsArgument(args, 'stream.props'));
    module.own({ close: () => [...this.#members.keys()].forEach((device) => this.drop(device)) });
  }

  consider(device: Global): void {
    const main = this.#main;
    const own = main.node.info.props;
    if (device.kind !== 'Node' || device.props.get('node.link-group') === own.get('node.link-group')) return;
    const action = matchingActions(this.#rules, device.props).find(
      (matched) => matched.action === 'create-stream',
    );
    if (!action) return;
    const fansOut = main instanceof Feed;
    const name = `${fansOut ? 'output' : 'input'}.${own.get('node.name') ?? ''}_${device.props.get('node.name') ?? device.serial}`;
    const usual = { 'node.name': name, 'media.name': name, 'target.object': device.serial };
    const props = this.#module.nodeProps(
      fansOut ? Direction.Output : Direction.Input,
      usual,
      this.#streamProps,
      jsonToDict(action.value),
    );
    const taken = parsePositions(props.get('combine.audio.position') ?? '');
    const positions = positionsOf(props, taken.length > 0 ? taken : main.positions);
    const channels = positions.map((position, index) => main.positions.indexOf(taken[index] ?? position));

    const { core } = this.#module.context;
    const end = fansOut ? new Drain(core, props, positions) : new Feed(core, props, positions, true);
    this.#members.set(device, { end, channels });
    end.on('closed', () => this.drop(device));
    end.node.hooks.on('latency', () => this.#passLatency());
    if (main instanceof Feed && end instanceof Drain) {
      end.setWires(channels.flatMap((from, to) => (from < 0 ? [] : { feed: main.feedId, from, to })));
    } else this.#routeInwards();
  }

  drop(device: Global): void {
    const member = this.#members.get(device);
    if (!member) return;
    this.#members.delete(device);
    void member.end.close();
    this.#routeInwards();
  }

  #routeInwards(): void {
    if (!(this.#main instanceof Drain)) return;
    const routes = [...this.#members.values()].flatMap(({ end, channels }) =>
      channels.flatMap((to, from) =>
        to < 0 || !(end instanceof Feed) ? [] : { feed: end.feedId, from, to },
      ),
    );
    this.#main.setWires(routes);
  }

  #passLatency(): void {
    const ends = [this.#main, ...Array.from(this.#members.values(), ({ end }) => end)];
    passLatency(
      ends.filter((end) => end instanceof Feed),
      ends.filter((end) => end instanceof Drain),
    );
  }
}
