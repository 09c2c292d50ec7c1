export type { Config } from './config/config.js';
export { loadConfig, type LoadOptions } from './config/load.js';
export {
  CONFIG_NAMES,
  configFolders,
  type ConfigName,
  type Environment,
  userFolder,
} from './config/locate.js';
export { applyLogLevel } from './config/log-level.js';
export { formatProblem, nearest, type Problem, type Report, unknown, wholeFile } from './config/problem.js';
export { VM_NAME } from './config/process-properties.js';
export { streamProperties } from './config/stream-properties.js';
export { watchConfig } from './config/watch.js';
export type { Level } from './log/levels.js';
export * from './log/logger.js';
export { Repeats } from './log/repeats.js';
export * from './rules/match.js';
export { compileRegex } from './rules/regex.js';
export { applyRules, type MatchedAction, matchingActions, parseRules, type Rule } from './rules/rules.js';
export { keysIn } from './schema/catalog.js';
export {
  declareList,
  declareObject,
  declareProperties,
  declareRules,
  declareUnreadSections,
  type Section,
} from './schema/declare.js';
export { checkProperties, checkProperty, propertyProblems } from './schema/properties.js';
export { inheritedSockets } from './inherited-sockets.js';
export * from './sockets.js';
export {
  activeEntries,
  argumentsOf,
  moduleArguments,
  objectIn,
  type StartupEntry,
} from './startup/entries.js';
export * from './startup/modules.js';
export * from './startup/service.js';
export { printable } from './text.js';
export * from './flatpak.js';
export { decodeText } from './config/decode.js';
