import { spawn } from 'node:child_process';
import type { Config } from '../config/config.js';
import { formatProblem } from '../config/problem.js';
import { logger } from '../log/logger.js';
import { activeEntries } from './entries.js';

const log = logger('pw.conf');

/** Starts the programs of context.exec, and does not wait for them. No shell reads their arguments. */
export function startPrograms(config: Config): void {
  for (const { name, args, position } of activeEntries(config, 'context.exec')) {
    const words =
      args?.kind === 'array' ? args.items.map(({ text }) => text) : (args?.text.match(/\S+/g) ?? []);
    const warn = (message: string): void => log.warn(formatProblem({ position, message }));
    spawn(name, words, { stdio: ['ignore', 'inherit', 'inherit'] })
      .on('error', (error) => warn(`cannot run ${name}: ${error.message}`))
      .on('exit', (code) => {
        if (code) warn(`${name} failed with exit code ${code}`);
      })
      .unref();
  }
}
