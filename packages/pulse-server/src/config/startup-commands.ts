// The section pulse.cmd.
import { activeEntries, type Config, formatProblem, logger, unknown } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';

const log = logger('pulse.config');

/** A command that fails is reported and skipped, so that one bad line does not cost all sound. */
export async function runStartupCommands(
  config: Config,
  load: (module: string, args: string | undefined) => Promise<unknown>,
): Promise<void> {
  for (const { name, args, position } of activeEntries(config, 'pulse.cmd')) {
    const report = (message: string): void => log.warn(formatProblem({ position, message }));
    const [, module = '', moduleArgs] = /^\s*(\S*)\s*(.+)?$/s.exec(args?.text ?? '') ?? [];
    if (name !== 'load-module') report(unknown('command', name, ['load-module']));
    else await load(module, moduleArgs).catch((error: unknown) => report(messageOf(error)));
  }
}
