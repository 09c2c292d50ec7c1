// Looks modules up in the registry.
import { nearest, unknown } from '@pipeloom/context';
import { SystemError } from '@pipeloom/sys-native';
import type { BuiltInModule, GraphModule, ModuleDefinition } from '../definition/module.js';
import type { PulseModule } from '../definition/pulse-host.js';
import * as registry from '../registry.js';

function definitions(): ModuleDefinition[] {
  return Object.values<ModuleDefinition | readonly ModuleDefinition[]>(registry)
    .flat()
    .filter(({ forTests }) => !forTests || process.env.PIPELOOM_TEST_PARTS === '1');
}

const named = (): (GraphModule | BuiltInModule)[] => definitions().filter((each) => each.kind !== 'pulse');

const pulseModules = (): Map<string, () => Promise<PulseModule>> =>
  new Map(definitions().flatMap(({ pulse }) => Object.entries(pulse ?? {})));

export function findModule(name: string): GraphModule | BuiltInModule | undefined {
  return named().find((module) => module.name === name);
}

/** For a name that `findModule` does not know. */
export function nearestModule(name: string): string | undefined {
  const known = named().map((module) => module.name);
  return known.find((other) => other.endsWith(`-${name}`)) ?? nearest(name, known, 2);
}

export function isPulseModule(name: string): boolean {
  return pulseModules().has(name);
}

/** Imports it. Rejects with ENOENT. */
export async function requirePulseModule(name: string): Promise<PulseModule> {
  const known = pulseModules();
  const load = known.get(name);
  if (load) return load();
  if (findModule(name)) throw new SystemError('ENOENT', 'it is no Pulse module: name it in context.modules');
  throw new SystemError('ENOENT', unknown('module', name, known.keys()));
}
