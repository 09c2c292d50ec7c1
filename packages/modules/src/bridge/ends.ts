// The control halves of feeds and drains.
import { type Core, ExportedNode } from '@pipeloom/client';
import { Memory } from '@pipeloom/dsp';
import { AudioAdapter, dataThread, Direction, type PluginUse } from '@pipeloom/graph';
import {
  addProcessLatency,
  audioFormatToPod,
  type ChannelPosition,
  combineLatencies,
  declareKey,
  type Dict,
  dictOf,
  kind,
  ParamId,
} from '@pipeloom/spa';
import {
  DRAIN,
  type DrainOptions,
  FEED,
  type FeedOptions,
  type Planes,
  type ToFeed,
  type Wire,
} from './messages.js';

/** The most channels of feeds that one channel of a drain sums. */
const MAX_TAPS = 4096;
const QUANTUM_LIMIT = declareKey('object', 'clock.quantum-limit', kind.clamped(kind.integer(1, 65_536)));
let lastFeedId = 0;

export function allocatePlanes(memory: Memory, count: number, props: Dict): Planes {
  const step = 4 * Math.max(32, QUANTUM_LIMIT.read(props) ?? 8192);
  return { address: memory.take(step * count), step, count };
}

/** The adapter refuses some properties, and its memory is taken by then. */
function releasing<Made>(memory: Memory, make: () => Made): Made {
  try {
    return make();
  } catch (error) {
    dataThread.release(memory);
    throw error;
  }
}

abstract class End<ToEndpoint> extends ExportedNode<AudioAdapter<ToEndpoint>> {
  readonly positions: readonly ChannelPosition[];

  protected constructor(
    core: Core,
    direction: Direction,
    props: Dict,
    positions: readonly ChannelPosition[],
    memory: Memory,
    endpoint: PluginUse<ToEndpoint, never, 'endpoint'>,
  ) {
    const formats = [audioFormatToPod({ format: 'F32P', positions }, ParamId.EnumFormat)];
    super(
      core,
      releasing(memory, () => new AudioAdapter({ direction, props, formats, endpoint })),
    );
    this.positions = positions;
    this.on('closed', () => dataThread.release(memory));
  }
}

export class Feed extends End<ToFeed> {
  readonly feedId: number;

  /** A `late` feed wakes no drain, so that a drain can have many. That costs one cycle of delay. */
  constructor(core: Core, props: Dict, positions: readonly ChannelPosition[], late: boolean = false) {
    const memory = new Memory();
    const options: FeedOptions = {
      id: ++lastFeedId,
      planes: allocatePlanes(memory, positions.length * (late ? 2 : 1), props),
      late,
    };
    super(core, Direction.Input, props, positions, memory, FEED.with(options));
    this.feedId = options.id;
  }

  post(message: ToFeed): void {
    this.node.postToEndpoint(message);
  }
}

export class Drain extends End<readonly Wire[]> {
  /** @param late whether its feeds are */
  constructor(core: Core, props: Dict, positions: readonly ChannelPosition[], late: boolean = false) {
    const memory = new Memory();
    const options: DrainOptions = {
      planes: allocatePlanes(memory, positions.length, props),
      table: memory.take(4 * MAX_TAPS),
    };
    super(
      core,
      Direction.Output,
      dictOf(props, { 'node.trigger': !late }),
      positions,
      memory,
      DRAIN.with(options),
    );
  }

  setWires(wires: readonly Wire[]): void {
    this.node.postToEndpoint(wires.slice(0, MAX_TAPS));
  }
}

/** Tells each side of a bridge how far away the devices on the other side are. */
export function passLatency(feeds: readonly Feed[], drains: readonly Drain[], delayNs: number = 0): void {
  const pass = (from: readonly (Feed | Drain)[], to: readonly (Feed | Drain)[], side: Direction): void => {
    const beyond = combineLatencies(
      1 - side,
      from.map(({ node }) => node.latencyBeyond(side)),
    );
    for (const { node } of to)
      node.setOwnLatency(addProcessLatency(beyond, { quantum: 0, rate: 0, ns: delayNs }));
  };
  pass(drains, feeds, Direction.Output);
  pass(feeds, drains, Direction.Input);
}
