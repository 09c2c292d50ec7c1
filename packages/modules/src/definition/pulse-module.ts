// The two ways to define a module for `pactl load-module`.
import { parseJsonObject } from '@pipeloom/spa';
import { type Judge, judgeOf, readArguments, type Shape, usageOf } from '../arguments/declare.js';
import type { GraphModule } from './module.js';
import type { PulseModule, PulseReading, PulseSteps } from './pulse-host.js';

type PulseJudge = Judge & PulseReading;

interface Described<Args> extends Omit<PulseModule, 'usage' | 'prepare'> {
  readonly args: Shape<Args>;
}

interface PulseModuleSpec<Args> extends Described<Args> {
  /** `pipeloom check` calls it too, so only the steps that it returns may have side effects. */
  readonly prepare?: (args: Args, judge: PulseJudge) => PulseSteps | Promise<PulseSteps>;
}

export function definePulseModule<Args>({ args, prepare, ...rest }: PulseModuleSpec<Args>): PulseModule {
  return {
    ...rest,
    usage: usageOf(args),
    async prepare(written, reading) {
      const values = readArguments(args, written, reading);
      return (await prepare?.(values, { ...reading, ...judgeOf(written, reading) })) ?? {};
    },
  };
}

interface BackedSpec<Args> extends Described<Args> {
  /** Turns Pulse's arguments into those of the graph's module. */
  readonly translate: (args: Args, judge: PulseJudge) => Readonly<Record<string, unknown>>;
}

/** For a Pulse module whose work is done by a module of the graph. */
export function backedBy<Args>(module: GraphModule, { translate, ...rest }: BackedSpec<Args>): PulseModule {
  return definePulseModule({
    ...rest,
    async prepare(args, judge) {
      const text = JSON.stringify(translate(args, judge), (_key, value: unknown) =>
        value instanceof Map ? (Object.fromEntries(value) as object) : value,
      );
      // Whatever deserves a warning has had one, under the name that the user wrote.
      const quiet = { rate: judge.rate, report: () => undefined };
      return { build: await module.prepare(parseJsonObject(text), quiet) };
    },
  });
}
