import type { Report } from '@pipeloom/context';
import { type Dict, dictOf, type SourcePosition } from '@pipeloom/spa';
import { pairsAsObject, splitPairs } from '../arguments/pulse-syntax.js';
import type {
  PulseContext,
  PulseGraph,
  PulseModule,
  PulseReading,
  PulseSteps,
} from '../definition/pulse-host.js';
import { clockRateOf, ModuleInstance } from '../instance/instance.js';
import { Owner } from '../instance/owner.js';
import { logProblem } from './log.js';
import { reportFor } from './review.js';

export interface PulseRequest {
  readonly name: string;
  /** As they were given. */
  readonly args: string | undefined;
  /** Where a config file asks for it. */
  readonly position?: SourcePosition;
}

const NOWHERE: SourcePosition = { file: undefined, line: 1, column: 1 };

export function preparePulseModule(
  module: PulseModule,
  { name, args, position = NOWHERE }: PulseRequest,
  reading: PulseReading,
): Promise<PulseSteps> {
  const report: Report = reportFor(name, reading.report);
  return module.prepare(pairsAsObject(splitPairs(args ?? '', 'refuse'), position), { ...reading, report });
}

/** One loaded Pulse module. It outlives the daemon: only its part in the graph is made again. */
export class PulseInstance extends Owner {
  readonly type: PulseModule;
  readonly args: string | undefined;
  readonly #request: PulseRequest;
  readonly #context: PulseContext;
  #steps: PulseSteps = {};
  #built: ModuleInstance | undefined;

  constructor(type: PulseModule, request: PulseRequest, context: PulseContext) {
    super(request.name);
    this.type = type;
    this.args = request.args;
    this.#request = request;
    this.#context = context;
    this.own({ close: () => this.#built?.close() });
  }

  get index(): number {
    return this.#context.index;
  }

  get props(): Dict {
    return dictOf({ 'module.description': this.type.description, 'module.usage': this.type.usage });
  }

  get hasGraphPart(): boolean {
    return this.#steps.build !== undefined;
  }

  /** Call it within `open`. */
  async load(graph: PulseGraph, usual: PulseReading['usual']): Promise<void> {
    const reading = { rate: clockRateOf(graph.core), usual, report: logProblem };
    this.#steps = await preparePulseModule(this.type, this.#request, reading);
    this.requireOpen();
    await this.#steps.start?.(this, this.#context);
    await this.build(graph);
  }

  /** Makes its part of a graph, which ends with that graph's connection. */
  async build(graph: PulseGraph): Promise<void> {
    const { build } = this.#steps;
    if (!build) return;
    this.requireOpen();
    const { host, index } = this.#context;
    const context = { core: graph.core, config: host.config, props: { 'pulse.module.id': index } };
    // It is known before it is started, so that an unload meanwhile finds it.
    const built = (this.#built = new ModuleInstance(this.name, context));
    await built.open(() => build(built, { host, index, graph }));
    built.requireOpen();
    built.on('failed', (error) => this.guard.fail(error));
  }
}
