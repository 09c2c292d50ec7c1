import { basename } from 'node:path';
import type pino from 'pino';
import { type Level, LEVELS, parseLevels } from './levels.js';
import { isOn, openLog } from './output.js';

/** Takes a message, or fields and then a message. The field `err` is for an Error. */
export type LogMethod = (fieldsOrMessage: object | string, message?: string) => void;

/** The log of one topic. It does I/O, so the data thread must not use it in a cycle. */
export interface Logger extends Readonly<Record<Level, LogMethod>> {
  /** Ask before building a message that is costly or frequent. */
  enabled: (level: Level) => boolean;
}

let setting = parseLevels(process.env.PIPEWIRE_DEBUG ?? '');
let processName: string | undefined;
let root: pino.Logger | undefined;
const topics = new Map<string, { logger: Logger; refresh: () => void }>();

/** The logger of a topic such as `pw.link`, `mod.loopback` or `conn.protocol-native`. */
export function logger(topic: string): Logger {
  const known = topics.get(topic);
  if (known) return known.logger;

  let threshold = setting.levelOf(topic);
  let child: pino.Logger | undefined;
  const enabled = (level: Level): boolean => LEVELS.indexOf(level) <= threshold;
  const method = (level: Level): LogMethod => {
    const log: LogMethod = (first, message) => {
      if (!enabled(level)) return;
      child ??= (root ??= openLog(processName)).child({ topic });
      const fields = typeof first === 'string' ? {} : first instanceof Error ? { err: first } : first;
      child[level](
        { ...fields, source: callerOf(log) },
        '%s',
        typeof first === 'string' ? first : (message ?? ''),
      );
    };
    return log;
  };
  const created: Logger = {
    enabled,
    error: method('error'),
    warn: method('warn'),
    info: method('info'),
    debug: method('debug'),
    trace: method('trace'),
  };
  topics.set(topic, { logger: created, refresh: () => (threshold = setting.levelOf(topic)) });
  return created;
}

/** Changes the levels of all topics. The text is written like PIPEWIRE_DEBUG. */
export function setLogLevel(text: string): void {
  setting = parseLevels(text);
  for (const { refresh } of topics.values()) refresh();
  for (const part of setting.ignored) {
    logger('pw.log').warn(`"${part}" is no log level: write 0 to 5, one of X E W I D T, or TOPIC:LEVEL`);
  }
}

/** Names this process in its log. Call it before anything is logged. */
export function setLogName(name: string): void {
  processName = name;
}

/** The file and line that called `log`, for those who debug. */
function callerOf(log: LogMethod): string | undefined {
  if (!isOn(process.env.PIPEWIRE_LOG_LINE, process.env.PIPEWIRE_DEBUG !== undefined)) return undefined;
  const holder: { stack?: string } = {};
  Error.captureStackTrace(holder, log);
  const place = /([^\s(]+:\d+):\d+\)?$/.exec(holder.stack?.split('\n')[1] ?? '')?.[1];
  return place && basename(place);
}
