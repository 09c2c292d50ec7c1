// Loads one module of the graph for a program.
import type { JsonObject } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { readArguments } from '../arguments/declare.js';
import { PAIR } from '../arguments/pair.js';
import type { FeedScript } from '../bridge/messages.js';
import type { ModuleName } from '../definition/module.js';
import { clockRateOf, type ModuleContext, ModuleInstance } from '../instance/instance.js';
import { findModule } from './find.js';
import { logProblem } from './log.js';
import { reportFor, unsupportedModule } from './review.js';

/** Resolves once the module's nodes exist. If it fails, nothing of it is left. */
export async function loadModule(
  name: ModuleName,
  context: ModuleContext,
  args: JsonObject,
): Promise<ModuleInstance> {
  const definition = findModule(name);
  if (definition?.kind !== 'graph') throw new SystemError('ENOENT', unsupportedModule(name));
  const reading = { rate: clockRateOf(context.core), report: reportFor(name, logProblem) };
  const module = new ModuleInstance(name, context);
  await module.open(async () => (await definition.prepare(args, reading))(module));
  return module;
}

/** A filter whose work is a script on the data thread. `args` are those of a loopback. */
export async function loadScriptFilter(
  context: ModuleContext,
  args: JsonObject,
  script: FeedScript,
): Promise<ModuleInstance> {
  const { openPair } = await import('../bridge/pair.js');
  // The caller has made the arguments from options that it has checked.
  const sides = readArguments(PAIR, args, { rate: clockRateOf(context.core), report: () => undefined });
  const module = new ModuleInstance('filter', { ...context, sections: 'filter' });
  await module.open(() => openPair(module, 'filter', sides, { script }));
  return module;
}
