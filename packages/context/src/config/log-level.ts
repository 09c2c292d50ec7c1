import { declareKey } from '@pipeloom/spa';
import { parseLevels } from '../log/levels.js';
import { setLogLevel } from '../log/logger.js';
import type { Config } from './config.js';

const LOG_LEVEL = declareKey('context', 'log.level', {
  expected: '0 to 5, one of X E W I D T, or a list of TOPIC:LEVEL',
  parse: (text) => (parseLevels(text).ignored.length === 0 ? text : undefined),
});

/** Gives this process the config's `log.level`, unless PIPEWIRE_DEBUG is set. */
export function applyLogLevel({ context, source }: Config): void {
  const level = LOG_LEVEL.read(context);
  if (level !== undefined && source.env.PIPEWIRE_DEBUG === undefined) setLogLevel(level);
}
