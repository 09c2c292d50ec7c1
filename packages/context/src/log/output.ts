// Where log records go and how they look.
import { fstatSync, openSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { messageOf } from '@pipeloom/sys-native';
import type pino from 'pino';
import { printable } from '../text.js';
import type { Level } from './levels.js';

const STDERR = 2;
/** syslog's priorities, which the journal reads from the start of a line. */
const PRIORITIES: Record<Level, number> = { error: 3, warn: 4, info: 6, debug: 7, trace: 7 };

interface LogRecord {
  readonly level: Level;
  readonly time: number;
  readonly name: string;
  readonly topic: string;
  readonly msg?: string;
  readonly source?: string;
  readonly pid?: number;
  readonly err?: { readonly message?: string; readonly stack?: string };
}

/** Whether a switch in the environment is on, as PipeWire reads it. */
export function isOn(value: string | undefined, otherwise: boolean): boolean {
  return value === undefined ? otherwise : value === 'true' || value === '1';
}

/** Loads pino and opens the log. A process that has nothing to say is spared both. */
export function openLog(
  name: string = basename(process.argv[1] ?? 'node').replace(/\.[cm]?js$/, ''),
): pino.Logger {
  const fd = openDestination();
  const json = process.env.PIPELOOM_LOG_FORMAT === 'json';
  const journal = isOn(process.env.PIPEWIRE_LOG_SYSTEMD, true) && isJournal(fd);
  const write = (line: string): void => {
    const record = JSON.parse(line) as LogRecord;
    const clock = journal ? '' : `${timeOfDay(record.time)} `;
    const text = json ? line : `${clock}${readable(record)}\n`;
    writeOrDrop(fd, journal ? `<${PRIORITIES[record.level]}>${text}` : text);
  };
  const create = createRequire(import.meta.url)('pino') as typeof pino;
  const formatters = { level: (level: string) => ({ level }) };
  return create({ level: 'trace', base: { name, pid: process.pid }, formatters }, { write });
}

function openDestination(): number {
  const path = process.env.PIPEWIRE_LOG;
  if (!path) return STDERR;
  try {
    // Appended to, because the services of one server share it.
    return openSync(path, 'a');
  } catch (error) {
    writeOrDrop(STDERR, `cannot log to PIPEWIRE_LOG: ${messageOf(error)}\n`);
    return STDERR;
  }
}

function isJournal(fd: number): boolean {
  if (process.env.JOURNAL_STREAM === undefined) return false;
  const { dev, ino } = fstatSync(fd);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

function writeOrDrop(fd: number, text: string): void {
  try {
    for (let rest = Buffer.from(text); rest.length > 0;) rest = rest.subarray(writeSync(fd, rest));
  } catch {
    // A full disk or a reader that left must not stop the sound, and there is nowhere else to say so.
  }
}

function timeOfDay(time: number): string {
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(11, 23);
}

function readable(record: LogRecord): string {
  const { level, name, topic, msg = '', source, err, time: _time, pid: _pid, ...fields } = record;
  const words = [
    `[${level.charAt(0).toUpperCase()}] ${name} ${topic}:`,
    err?.message === undefined || msg.includes(err.message) ? msg : `${msg}: ${err.message}`,
    ...Object.entries(fields).map(([key, value]) => `${key}=${JSON.stringify(value)}`),
    ...(source === undefined ? [] : [`(${source})`]),
  ];
  const frames =
    level === 'error' ? (err?.stack ?? '').split('\n').filter((line) => /^\s+at /.test(line)) : [];
  return [words.join(' '), ...frames].map(printable).join('\n');
}
