// The settings of the data thread, from a config's `context.properties` and the arguments of its module-rt.
import { type Config, moduleArguments } from '@pipeloom/context';
import { declareKey, declareUnread, type Dict, kind } from '@pipeloom/spa';
import { dataThread, USUAL_SETTINGS } from './data-thread.js';
import { lockMemory } from './memory-lock.js';

const FULL_UTILISATION = 1024;

const NAME = declareKey('context', 'thread.name', kind.text);
const AFFINITY = declareKey('context', 'thread.affinity', kind.listOf(kind.integer(0, 1023)));
/** -1 leaves it to module-rt. */
const LOOP_PRIORITY = declareKey('context', 'loop.rt-prio', kind.integer(-1, 99));
const ZERO_DENORMALS = declareKey('context', 'cpu.zero.denormals', kind.boolean);

const PRIORITY = declareKey('module.rt.args', 'rt.prio', kind.integer(0, 99));
const USE_RLIMITS = declareKey('module.rt.args', 'rlimits.enabled', kind.boolean);
const LEAST_UTILISATION = declareKey('module.rt.args', 'uclamp.min', kind.integer(0, FULL_UTILISATION));
const MOST_UTILISATION = declareKey('module.rt.args', 'uclamp.max', kind.integer(0, FULL_UTILISATION));

declareUnread('module.rt.args', 'pipeloom sets no limit on the time that the data thread may run', {
  'rt.time.soft': ['-1'],
  'rt.time.hard': ['-1'],
});
declareUnread('module.rt.args', 'pipeloom gets real-time priority through RLIMIT_RTPRIO alone', {
  'rtkit.enabled': ['false'],
  'rtportal.enabled': ['false'],
});
declareUnread(
  'context',
  'a process has one data thread, which takes thread.name, thread.affinity and loop.rt-prio from context.properties',
  { 'context.num-data-loops': ['1'], 'context.data-loops': ['[]'], 'loop.class': ['data.rt'] },
);
declareUnread('context', 'the data thread is asked to end, and never cancelled', {
  'loop.cancel': ['false'],
});
declareUnread('context', 'pipeloom makes its system calls itself', {
  'library.name.system': ['support/libspa-support'],
  'context.data-loop.library.name.system': ['support/libspa-support'],
});
declareUnread('context', 'buffers are aligned to 64 bytes, or to more where a port asks for it', {
  'cpu.max-align': ['4', '8', '16', '32', '64'],
});
declareUnread('object', "pipeloom's nodes all run on the one data thread of their process", {
  'node.loop.name': ['data-loop.0'],
  'node.loop.class': ['data.rt'],
});

let configured = false;

/** Starts the data thread of a service. It is real-time only if the config loads module-rt, or sets `loop.rt-prio`. */
export function startDataThread(config: Config, usualPriority: number = USUAL_SETTINGS.priority): void {
  configure(config, usualPriority, 0);
  dataThread.start();
}

/** For a client: says how the data thread is to run, should a node need it. The first config of a process counts. */
export function configureDataThread(config: Config): void {
  configure(config, USUAL_SETTINGS.priority, USUAL_SETTINGS.priority);
}

function configure(config: Config, usualPriority: number, priorityWithoutModule: number): void {
  if (configured) return;
  configured = true;
  const { context } = config;
  const given = moduleArguments(config, 'libpipewire-module-rt');
  const args: Dict = given ?? new Map();
  const own = LOOP_PRIORITY.read(context) ?? -1;
  const priority = own >= 0 ? own : given ? (PRIORITY.read(args) ?? usualPriority) : priorityWithoutModule;
  const affinity = AFFINITY.read(context);
  const [least, most] = [LEAST_UTILISATION.read(args) ?? 0, MOST_UTILISATION.read(args) ?? FULL_UTILISATION];
  dataThread.settings = {
    name: NAME.read(context) ?? USUAL_SETTINGS.name,
    priority: USE_RLIMITS.read(args) === false ? 0 : priority,
    affinity: affinity?.length ? affinity : undefined,
    utilisation: least > 0 || most < FULL_UTILISATION ? [least, most] : undefined,
    zeroDenormals: ZERO_DENORMALS.read(context) ?? false,
    priorityWasAsked: own > 0 || given !== undefined,
  };
  lockMemory(context);
}
