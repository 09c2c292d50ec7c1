// What one folder in modules/ gives to the registry. Every process loads all definitions, so they import the code
// that does the work only when it is needed.
import type { ConfigName } from '@pipeloom/context';
import type { JsonObject, KeyScope } from '@pipeloom/spa';
import {
  type Judge,
  judgeOf,
  readArguments,
  type Reading,
  type Shape,
  usageOf,
} from '../arguments/declare.js';
import type { ModuleInstance } from '../instance/instance.js';
import type { PulseModule } from './pulse-host.js';

/** By the name that `pactl load-module` takes. */
type PulseModules = Readonly<Record<`module-${string}`, () => Promise<PulseModule>>>;

export type ModuleName = `libpipewire-module-${string}`;

interface Common {
  readonly pulse?: PulseModules;
  /** It exists only where PIPELOOM_TEST_PARTS is 1. */
  readonly forTests?: boolean;
}

interface Named extends Common {
  readonly name: ModuleName;
  readonly description: string;
}

/** One that makes nodes, in any of the three services. */
export interface GraphModule extends Named {
  readonly kind: 'graph';
  readonly usage: () => string;
  /** Reads and checks the arguments, with no side effects. The result starts an instance, and may be async. */
  readonly prepare: (args: JsonObject, reading: Reading) => Promise<(module: ModuleInstance) => unknown>;
}

/** A part of a service that is a module in PipeWire. */
export interface BuiltInModule extends Named {
  readonly kind: 'built-in';
  /** Where the code that reads its arguments has declared them. */
  readonly scope: KeyScope;
  /** The files in which it has its effect. */
  readonly homes: readonly ConfigName[];
  /** In other files PipeWire needs it for what every process of ours can do anyway. */
  readonly isMetElsewhere: boolean;
  /** The arguments that no client reads, although client.conf is one of the homes. */
  readonly serviceKeys?: readonly string[];
}

export type ModuleDefinition = GraphModule | BuiltInModule | (Common & { readonly kind: 'pulse' });

interface GraphModuleSpec<Args, Checked> extends Named {
  readonly args: Shape<Args>;
  /** Throws what loading would throw, as far as that shows with no server and no side effect. `load` gets the result. */
  readonly check?: (args: Args, judge: Judge) => Checked | Promise<Checked>;
  readonly load: (module: ModuleInstance, args: Checked) => unknown;
}

export function defineModule<Args, Checked = Args>(spec: GraphModuleSpec<Args, Checked>): GraphModule {
  const { args: shape, check, load, ...named } = spec;
  return {
    ...named,
    kind: 'graph',
    usage: () => usageOf(shape),
    async prepare(written, reading) {
      const args = readArguments(shape, written, reading);
      const checked = check ? await check(args, judgeOf(written, reading)) : (args as unknown as Checked);
      return (module) => load(module, checked);
    },
  };
}

/** For a folder that has nothing to load from `context.modules`. */
export function definePulseOnly(pulse: PulseModules): ModuleDefinition {
  return { kind: 'pulse', pulse };
}
