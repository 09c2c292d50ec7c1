// The control halves of feeds and drains.
import { fileURLToPath } from 'node:url';
import { type Core, ExportedNode } from '@pipeloom/client';
import { Memory } from '@pipeloom/dsp';
import { AudioAdapter, dataThread, Direction, type Plugin } from '@pipeloom/graph';
import {
  addProcessLatency,
  audioFormatToPod,
  type ChannelPosition,
  combineLatencies,
  type Dict,
  dictInt,
  dictOf,
  ParamId,
} from '@pipeloom/spa';
import type { DrainOptions, FeedOptions, Planes, Route, ToFeed } from './messages.js';

/** The most channels of feeds that one channel of a drain sums. */
const MAX_TAPS = 4096;
let lastFeedId = 0;

export function allocatePlanes(memory: Memory, count: number, props: Dict): Planes {
  const step = 4 * Math.max(32, Math.min(dictInt(props, 'clock.quantum-limit') ?? 8192, 65536));
  return { address: memory.take(step * count), step, count };
}

abstract class End extends ExportedNode<AudioAdapter> {
  readonly positions: readonly ChannelPosition[];

  protected constructor(
    core: Core,
    direction: Direction,
    props: Dict,
    positions: readonly ChannelPosition[],
    memory: Memory,
    endpoint: Plugin,
  ) {
    const formats = [audioFormatToPod({ format: 'F32P', positions }, ParamId.EnumFormat)];
    super(core, new AudioAdapter({ direction, props, formats, endpoint }));
    this.positions = positions;
    this.on('closed', () => dataThread.release(memory));
  }
}

function endpointPath(name: string): string {
  return fileURLToPath(new URL(`../../dist/bridge/${name}-endpoint.js`, import.meta.url));
}

export class Feed extends End {
  readonly feedId: number;

  /** A `late` feed wakes no drain, so that a drain can have many. That costs one cycle of delay. */
  constructor(core: Core, props: Dict, positions: readonly ChannelPosition[], late: boolean = false) {
    const memory = new Memory();
    const options: FeedOptions = {
      id: ++lastFeedId,
      planes: allocatePlanes(memory, positions.length * (late ? 2 : 1), props),
      late,
    };
    super(core, Direction.Input, props, positions, memory, { module: endpointPath('feed'), options });
    this.feedId = options.id;
  }

  post(message: ToFeed): void {
    this.node.postToEndpoint(message);
  }
}

export class Drain extends End {
  /** @param late whether its feeds are */
  constructor(core: Core, props: Dict, positions: readonly ChannelPosition[], late: boolean = false) {
    const memory = new Memory();
    const options: DrainOptions = {
      planes: allocatePlanes(memory, positions.length, props),
      table: memory.take(4 * MAX_TAPS),
    };
    const module = endpointPath('drain');
    super(core, Direction.Output, dictOf(props, { 'node.trigger': !late }), positions, memory, {
      module,
      options,
    });
  }

  setRoutes(routes: readonly Route[]): void {
    this.node.postToEndpoint(routes.slice(0, MAX_TAPS));
  }
}

/** Tells each side of a bridge how far away the devices on the other side are. */
export function passLatency(feeds: readonly Feed[], drains: readonly Drain[], delayNs: number = 0): void {
  const pass = (from: readonly End[], to: readonly End[], side: Direction): void => {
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
