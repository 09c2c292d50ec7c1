// The section pulse.cmd.
import { activeEntries, type Config, formatProblem, logger, unknown } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import type { Catalog } from '../graph/catalog.js';
import type { ModuleTable } from '../modules/table.js';

const log = logger('pulse.config');

/** A command that fails is reported and skipped, so that one bad line does not cost all sound. */
export async function runStartupCommands(
  config: Config,
  modules: ModuleTable,
  catalog: Catalog,
): Promise<void> {
  for (const { name, args, position } of activeEntries(config, 'pulse.cmd')) {
    const report = (message: string): void => log.warn(formatProblem({ position, message }));
    const [, module = '', moduleArgs] = /^\s*(\S*)\s*(.+)?$/s.exec(args?.text ?? '') ?? [];
    if (name !== 'load-module') report(unknown('command', name, ['load-module']));
    else await modules.load(module, moduleArgs, catalog).catch((error: unknown) => report(messageOf(error)));
  }
}
