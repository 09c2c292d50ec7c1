import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SystemError } from '@pipeloom/sys-native';
import { logger } from '../log/logger.js';
import { Config } from './config.js';
import { type ConfigFile, readConfigFile } from './file.js';
import {
  candidatePaths,
  type ConfigName,
  DATA_DIR,
  dropInPaths,
  type Environment,
  variable,
} from './locate.js';
import { formatProblem, type Problem, type Report, wholeFile } from './problem.js';

const log = logger('pw.conf');

export interface LoadOptions {
  /** A main file to use in place of the usual one: a path, or a name to look up. It must exist and parse. */
  readonly file?: string | undefined;
  readonly env?: Environment;
  /** Leaves the problems to the caller and logs none. */
  readonly quiet?: boolean;
  /** Where a file has got errors since this was loaded, its contents of then are used. */
  readonly lastGood?: Config;
}

/**
 * Finds a config and merges its drop-ins. Whatever is wrong is logged and skipped, so that sound still works:
 * a main file that cannot be parsed gives way to the next in the search order.
 */
export function loadConfig(name: ConfigName, options: LoadOptions = {}): Config {
  const { file, env = { ...process.env }, lastGood } = options;
  const problems: Problem[] = [];
  const report: Report = (severity, position, message) => problems.push({ severity, position, message });
  const read = (path: string): ConfigFile => {
    const now = readConfigFile(name, path);
    problems.push(...now.problems);
    const before = lastGood?.files.find((other) => other.path === path);
    if (!before?.sections || (now.sections && countErrors(now) <= countErrors(before))) return now;
    report('warning', wholeFile(path), 'the last good version of this file stays in use');
    return before;
  };

  const candidates =
    file === undefined ? usualCandidates(name, env, report) : chosenCandidates(name, file, env);
  let main: ConfigFile | undefined;
  for (const path of file === undefined ? [...candidates, join(DATA_DIR, name)] : candidates) {
    if (!main?.sections && existsSync(path)) main = read(path);
    if (file !== undefined && main) break;
  }
  if (!main?.sections) {
    const [first] = problems;
    if (first) throw new SystemError('EINVAL', formatProblem(first).replace(/; the file is skipped$/, ''));
    throw new SystemError('ENOENT', `there is no config file ${candidates.join(' or ')}`);
  }

  const files = [main, ...dropInPaths(candidates, report).map(read)];
  const config = new Config({ name, file, env, candidates }, files, problems);
  if (!options.quiet) logConfig(config);
  return config;
}

export function logConfig({ files, problems }: Config): void {
  for (const { path, sections } of files) if (sections) log.info(`read ${path}`);
  for (const problem of problems) log.warn(formatProblem(problem));
}

function countErrors({ problems }: ConfigFile): number {
  return problems.filter(({ severity }) => severity === 'error').length;
}

function chosenCandidates(name: ConfigName, file: string, env: Environment): string[] {
  const found = candidatePaths(name, file.includes('/') ? resolve(file) : file, env);
  return found.some((path) => existsSync(path)) || !existsSync(file) ? found : [resolve(file)];
}

function usualCandidates(name: ConfigName, env: Environment, report: Report): string[] {
  const other = name === 'wireplumber.conf' ? undefined : variable(env, 'PIPEWIRE_CONFIG_NAME');
  if (other !== undefined) {
    const candidates = candidatePaths(name, other, env);
    if (candidates.some((path) => existsSync(path))) return candidates;
    report('warning', wholeFile(other), `PIPEWIRE_CONFIG_NAME names no file, so ${name} is used`);
  }
  return candidatePaths(name, name, env);
}
