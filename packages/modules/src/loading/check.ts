// What `pipeloom check` finds in a config's modules.
import {
  activeEntries,
  argumentsOf,
  type Config,
  formatProblem,
  loadConfig,
  type Problem,
  type Report,
} from '@pipeloom/context';
import { dictBool, dictInt, JsonSyntaxError } from '@pipeloom/spa';
import { findModule, requirePulseModule } from './find.js';
import { preparePulseModule } from './pulse-instance.js';
import {
  type PulseCommand,
  pulseCommands,
  reportFailure,
  reportFor,
  type Review,
  reviewEntry,
  reviewSections,
  unsupportedModule,
} from './review.js';

/**
 * The problems of `context.modules`, `module.NAME.args` and `pulse.cmd`. It needs no server. Files and plugins
 * that the arguments name are opened, but nothing is made.
 */
export async function checkModules(config: Config): Promise<Problem[]> {
  // A section of arguments is judged once for each entry that it adds to.
  const problems = new Map<string, Problem>();
  const report: Report = (severity, position, message) =>
    void problems.set(formatProblem({ position, message }), { severity, position, message });
  const { name, env } = config.source;
  const { context } = name === 'pipewire.conf' ? config : loadConfig('pipewire.conf', { env, quiet: true });
  const rate = dictInt(context, 'default.clock.rate') ?? 48000;
  const review = { config, report, isDaemon: dictBool(config.context, 'core.daemon') ?? false };
  await checkEntries(review, rate);
  reviewSections(review);
  await checkPulseCommands(review, rate);
  return [...problems.values()];
}

async function checkEntries(review: Review, rate: number): Promise<void> {
  const { config, report } = review;
  for (const entry of activeEntries(config, 'context.modules')) {
    const { name, position } = entry;
    const module = findModule(name);
    try {
      if (!module) report('warning', position, unsupportedModule(name));
      else if (reviewEntry(module, entry, review) && module.kind === 'graph')
        await module.prepare(argumentsOf(config, entry), { rate, report: reportFor(name, report) });
    } catch (error) {
      reportFailure(name, position, error, report);
    }
  }
}

/** Their conditions look at the arguments of protocol-pulse. If those cannot be read, that entry has the message. */
function judgeableCommands(config: Config): PulseCommand[] {
  try {
    return pulseCommands(config);
  } catch (error) {
    if (error instanceof JsonSyntaxError) return [];
    throw error;
  }
}

async function checkPulseCommands({ config, report }: Review, rate: number): Promise<void> {
  // Whether arguments fit together does not depend on the defaults.
  const usual = { format: 'F32LE', positions: ['FL', 'FR'] } as const;
  const loaded = new Set<string>();
  for (const command of judgeableCommands(config)) {
    const { name, position } = command;
    try {
      const module = await requirePulseModule(name);
      if (module.loadsOnce && loaded.has(name)) throw new Error('it is loaded already');
      await preparePulseModule(module, command, { rate, usual, report });
      loaded.add(name);
    } catch (error) {
      reportFailure(name, position, error, report);
    }
  }
}
