// One feed and one drain: the shape of a loopback and of a filter.
import { FilterBuilder } from '@pipeloom/dsp';
import { dataThread, Direction } from '@pipeloom/graph';
import { defaultPositions, type Dict } from '@pipeloom/spa';
import type { Address } from '@pipeloom/sys-native';
import { positionsOf } from '../arguments/formats.js';
import type { PairArguments } from '../arguments/pair.js';
import { clockRateOf, type ModuleInstance, uniqueName } from '../instance/instance.js';
import { allocatePlanes, Drain, Feed, passLatency } from './ends.js';
import type { FeedScript, Planes } from './messages.js';

export interface PairOptions {
  /** The channels of the two sides, where the arguments name none. */
  readonly usualChannels?: readonly [inputs: number, outputs: number];
  readonly delaySeconds?: number;
  /** Adds the steps from `input` to `output`. It is called again for each rate of the graph. */
  readonly build?: ((builder: FilterBuilder, input: Planes, output: Planes) => void) | undefined;
  readonly script?: FeedScript;
}

export function planeAt({ address, step }: Planes, index: number): Address {
  return address + index * step;
}

export function openPair(
  module: ModuleInstance,
  kind: string,
  args: PairArguments,
  options: PairOptions,
): { feed: Feed; drain: Drain } {
  const { common } = args;
  const id = uniqueName(kind);
  const name = common.get('node.name') ?? id;
  const sideProps = (direction: Direction, side: 'capture' | 'playback', word: string): Dict => {
    const own = args[side];
    const description = own.get('node.description') ?? common.get('node.description') ?? name;
    const usual = {
      'node.group': id,
      'node.link-group': id,
      'node.description': description,
      'media.name': `${description} ${word}`,
    };
    // A side that names its channels does not inherit their number.
    const layout = own.has('audio.position') ? { 'audio.channels': null } : {};
    return module.nodeProps(direction, usual, common, layout, { 'node.name': `${word}.${name}` }, own);
  };
  const [inward, outward] = [
    sideProps(Direction.Input, 'capture', 'input'),
    sideProps(Direction.Output, 'playback', 'output'),
  ];
  const [usualIn, usualOut] = options.usualChannels?.map(defaultPositions) ?? [
    positionsOf(outward),
    positionsOf(inward),
  ];
  const { core } = module.context;
  const feed = module.need(new Feed(core, inward, positionsOf(inward, usualIn)));
  const drain = module.need(new Drain(core, outward, positionsOf(outward, usualOut)));

  const hasStage = options.build !== undefined || options.script !== undefined;
  const channels = hasStage ? drain.positions : drain.positions.slice(0, feed.positions.length);
  drain.setWires(channels.map((_, index) => ({ feed: feed.feedId, from: index, to: index })));
  if (hasStage) keepStage(module, feed, drain, options);
  const latency = (): void => passLatency([feed], [drain], Math.round((options.delaySeconds ?? 0) * 1e9));
  for (const { node } of [feed, drain]) module.follow(node.hooks, { latency });
  return { feed, drain };
}

function keepStage(module: ModuleInstance, feed: Feed, drain: Drain, { build, script }: PairOptions): void {
  let current: FilterBuilder | undefined;
  const rebuild = (rate: number): void => {
    if (rate === current?.rate) return;
    const builder = new FilterBuilder(rate, feed.node.maxFrames);
    const [input, output] = [feed, drain].map(({ positions }) =>
      allocatePlanes(builder.memory, positions.length, feed.node.info.props),
    ) as [Planes, Planes];
    try {
      build?.(builder, input, output);
    } catch (error) {
      builder.close();
      throw error;
    }
    feed.post({ stage: script ? { input, output, script, rate } : { input, output, plan: builder.plan } });
    dataThread.release(current);
    current = builder;
  };
  feed.on('closed', () => dataThread.release(current));
  module.follow(feed.node.events, { format: (format) => format && rebuild(format.rate) });
  // Building now shows what is wrong while the module loads.
  rebuild(clockRateOf(module.context.core));
}
