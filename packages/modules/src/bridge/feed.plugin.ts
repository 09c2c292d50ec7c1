// The data thread's half of a feed.
import { createRequire } from 'node:module';
import { FilterRunner } from '@pipeloom/dsp/render';
import type {
  CreateEndpoint,
  Endpoint,
  EndpointHost,
  ProcessorHost,
  Pump,
  RunState,
} from '@pipeloom/graph/render';
import { arena } from '@pipeloom/sys-native';
import type { FEED, FeedOptions, Planes, Stage, ToFeed } from './messages.js';
import { cycleOf, feeds, FeedState } from './render-state.js';

type Process = (inputs: Float32Array[], outputs: Float32Array[], frames: number) => void;

function viewsOf({ address, step, count }: Planes): Float32Array[] {
  return Array.from(
    { length: count },
    (_, plane) => new Float32Array(arena.buffer, address + plane * step, step / 4),
  );
}

class FeedEndpoint implements Endpoint<ToFeed> {
  readonly #node: ProcessorHost;
  readonly #options: FeedOptions;
  readonly #state = new FeedState();
  #input: Planes;
  #runner: FilterRunner | undefined = undefined;
  #script: ((frames: number) => void) | undefined = undefined;

  constructor({ node }: EndpointHost, options: FeedOptions) {
    this.#node = node;
    this.#options = options;
    this.#input = this.#state.output = options.planes;
    this.#state.late = options.late;
    feeds.set(options.id, this.#state);
  }

  transfer(pump: Pump): void {
    const state = this.#state;
    const { address, step, count } = this.#input;
    const cycle = cycleOf(this.#node);
    const slot = state.late ? cycle & 1 : 0;
    const frames = pump.move(address + slot * (count >> 1) * step, step >> 2, step);
    this.#runner?.run(frames);
    if (frames > 0) this.#script?.(frames);
    const silent = frames === 0 || (pump.silent && this.#runner === undefined && this.#script === undefined);
    state.cycles[slot] = silent ? -1 : cycle;
    for (let index = 0; !state.late && index < state.drains.length; index++) state.drains[index]?.trigger();
  }

  setState(state: RunState): void {
    if (state === 'paused') this.#runner?.reset();
  }

  receive(message: ToFeed): void {
    if ('patches' in message) return this.#runner?.apply(message.patches);
    const { stage } = message;
    this.#input = stage?.input ?? this.#options.planes;
    this.#state.output = stage?.output ?? this.#options.planes;
    this.#runner = stage && 'plan' in stage ? new FilterRunner(stage.plan) : undefined;
    this.#script = stage && 'script' in stage ? loadScript(stage) : undefined;
  }

  close(): void {
    this.#state.output = undefined;
    feeds.delete(this.#options.id);
  }
}

function loadScript({
  script,
  rate,
  input,
  output,
}: Extract<Stage, { script: object }>): (frames: number) => void {
  const loaded = createRequire(import.meta.url)(script.path) as { default?: unknown };
  const make = loaded.default ?? loaded;
  if (typeof make !== 'function') throw new Error(`${script.path} must export a function as its default`);
  const run = (make as (setup: object) => Process)({ rate, channels: input.count, options: script.options });
  const [inputs, outputs] = [viewsOf(input), viewsOf(output)];
  return (frames) => run(inputs, outputs, frames);
}

export const create: CreateEndpoint<typeof FEED> = (host, options) => new FeedEndpoint(host, options);
