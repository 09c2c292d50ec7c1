// What client.conf and a user's own properties mean to a tool or a Node program.
import { applyLogLevel, loadConfig, logger, propertyProblems } from '@pipeloom/context';
import { type Dict, dictOf, type DictInit } from '@pipeloom/spa';

const log = logger('pw.conf');
/** Those of `context.properties` that say where a client connects, and who it is. */
const OF_CLIENT = /^(remote|application)\./;
/** A program may make up values without end, so the memory of warnings starts afresh at this size. */
const MOST_REMEMBERED = 1000;

/**
 * Applies the `log.level` of client.conf, and returns the properties that the file gives a connection. Its
 * mistakes are left to those who make streams, so that a tool in a status bar does not repeat them every second.
 */
export function configureClient(): Dict {
  const config = loadConfig('client.conf', { quiet: true });
  applyLogLevel(config);
  const section = 'context.properties';
  const written = new Set(
    [...config.entries(section), ...config.ruledEntries(section)].map(({ key }) => key),
  );
  return new Map([...config.context].filter(([key]) => written.has(key) && OF_CLIENT.test(key)));
}

const warned = new Set<string>();

/**
 * Warns, once for each, of the properties of an object that are wrong or have no effect.
 * @param source where the user has given them, such as `--properties`
 */
export function warnOfProperties(source: string, props: DictInit | undefined): void {
  for (const problem of propertyProblems(dictOf(props))) {
    if (warned.has(problem)) continue;
    if (warned.size >= MOST_REMEMBERED) warned.clear();
    warned.add(problem);
    log.warn(`${source}: ${problem}`);
  }
}
