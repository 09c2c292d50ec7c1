// What every server process does around its own work.
import { closeSync, writeSync } from 'node:fs';
import { setPriority } from 'node:os';
import { declareKey, kind } from '@pipeloom/spa';
import { codeOf, connectDatagram, messageOf, setParentDeathSignal } from '@pipeloom/sys-native';
import type { Config } from '../config/config.js';
import { loadConfig } from '../config/load.js';
import type { ConfigName } from '../config/locate.js';
import { applyLogLevel } from '../config/log-level.js';
import { logger, setLogLevel, setLogName } from '../log/logger.js';
import { printable } from '../text.js';
import { moduleArguments } from './entries.js';
import { startPrograms } from './exec.js';
import type { Closable } from './modules.js';

/** How long a service may take to close before its process ends anyway. */
const CLOSE_LIMIT_MS = 3000;
const log = logger('pw.service');
const NICE_LEVEL = declareKey('module.rt.args', 'nice.level', kind.clamped(kind.integer(-20, 19)));

export interface Service extends Closable {
  /** Settles if the service ends by itself. A rejection makes the exit code 1. */
  readonly closed?: Promise<unknown>;
}

export interface ServiceDefinition {
  /** As in `pipeloom NAME`. */
  readonly name: string;
  readonly config: ConfigName;
  /** Resolves when clients can use the service. */
  readonly start: (config: Config) => Promise<Service>;
}

/** Runs a service as the whole process, until a signal or a failure ends it. */
export async function runService(definition: ServiceDefinition, configFile?: string): Promise<never> {
  const fail = (error: unknown): never => {
    // An error with a code is about the surroundings. Any other is a bug, whose stack someone will want.
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) log.error({ err: error }, 'stopped by an internal error');
    else process.stderr.write(`pipeloom ${definition.name}: ${printable(messageOf(error))}\n`);
    process.exit(1);
  };
  process.on('uncaughtException', fail);
  setLogName(definition.name);
  followSupervisor();
  const notifyReady = takeNotifier();
  const stopped = stopSignal();

  try {
    const config = configure(definition.config, configFile);
    const service = await definition.start(config);
    startPrograms(config);
    notifyReady();
    log.info('ready');
    try {
      await Promise.race([stopped, service.closed ?? stopped]);
    } finally {
      await service.close();
    }
  } catch (error) {
    fail(error);
  }
  process.exit(0);
}

function configure(name: ConfigName, file: string | undefined): Config {
  const debug = process.env.PIPEWIRE_DEBUG;
  if (debug !== undefined) setLogLevel(debug);
  const config = loadConfig(name, { file });
  applyLogLevel(config);

  const nice = NICE_LEVEL.read(moduleArguments(config, 'libpipewire-module-rt') ?? new Map());
  try {
    if (nice !== undefined) setPriority(nice);
  } catch (error) {
    log.info(`cannot set nice level ${String(nice)}: ${messageOf(error)}`);
  }
  return config;
}

/** Reads a variable that is meant for this process and not for the programs that it starts. */
function takeVariable(name: string): string | undefined {
  const value = process.env[name];
  Reflect.deleteProperty(process.env, name);
  return value;
}

/** Under `pipeloom up`, the service ends with the supervisor, however that ends. */
function followSupervisor(): void {
  const pid = takeVariable('PIPELOOM_SUPERVISOR_PID');
  if (pid === undefined) return;
  setParentDeathSignal('SIGTERM');
  if (process.ppid !== Number(pid)) process.exit(1);
}

/** Returns what tells a service manager that the service is ready: s6 takes a newline, and systemd a datagram. */
export function takeNotifier(): () => void {
  const fd = takeVariable('PIPEWIRE_NOTIFICATION_FD') ?? takeVariable('PIPEWIRE_PULSE_NOTIFICATION_FD');
  const socket = takeVariable('NOTIFY_SOCKET');
  return () => {
    if (fd !== undefined) notify(`descriptor ${fd}`, () => Number(fd), '\n');
    if (socket) notify(socket, () => connectDatagram(socket), 'READY=1');
  };
}

function notify(where: string, open: () => number, text: string): void {
  try {
    const fd = open();
    writeSync(fd, text);
    if (fd > 2) closeSync(fd);
  } catch (error) {
    log.warn(`cannot report readiness on ${where}: ${messageOf(error)}`);
  }
}

function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        setTimeout(() => process.exit(1), CLOSE_LIMIT_MS);
        resolve();
      });
    }
  });
}
