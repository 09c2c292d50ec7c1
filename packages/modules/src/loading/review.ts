// Judges what a config asks of modules. `pipeloom check` and the services' logs both speak through these.
import {
  activeEntries,
  argumentsOf,
  type Config,
  keysIn,
  type Report,
  type StartupEntry,
  unknown,
  checkProperty,
} from '@pipeloom/context';
import { jsonMember, type SourcePosition } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { ArgumentError } from '../arguments/declare.js';
import type { BuiltInModule, GraphModule } from '../definition/module.js';
import { findModule, isPulseModule, nearestModule } from './find.js';

const PREFIX = 'libpipewire-module-';

export interface Review {
  readonly config: Config;
  /** False for a pipewire.conf without `core.daemon`, whose modules run as a client. */
  readonly isDaemon: boolean;
  readonly report: Report;
}

/** Puts the module's name before each message. */
export function reportFor(name: string, report: Report): Report {
  return (severity, position, message) => report(severity, position, `${name}: ${message}`);
}

/** Each mistake in the arguments is reported where it stands, and any other failure at `position`. */
export function reportFailure(name: string, position: SourcePosition, error: unknown, report: Report): void {
  const faults = error instanceof ArgumentError ? error.faults : [{ position, message: messageOf(error) }];
  for (const fault of faults) {
    const place = fault.position.file === undefined ? position : fault.position;
    report('error', place, `cannot load ${name}: ${fault.message}`);
  }
}

export function unsupportedModule(name: string): string {
  if (isPulseModule(name)) return `${name} is a Pulse module: load it from pulse.cmd in pipewire-pulse.conf`;
  const guess = nearestModule(name);
  return `pipeloom has no module ${name}, so it is skipped${guess ? ` (did you mean ${guess}?)` : ''}`;
}

/** Whether this process is to load the module. If not, and its wish is not met either, says where it belongs. */
export function reviewEntry(
  module: GraphModule | BuiltInModule,
  entry: StartupEntry,
  review: Review,
): boolean {
  const { config, isDaemon, report } = review;
  const { name, position } = entry;
  const file = config.source.name;
  if (module.kind === 'graph') {
    if (file !== 'client.conf') return true;
    report('warning', position, `${name} is not loaded from client.conf: move it to pipewire.conf`);
    return false;
  }
  const isDaemonPart = module.homes.length === 1 && module.homes[0] === 'pipewire.conf';
  const isHome = module.homes.includes(file) && (isDaemon || !isDaemonPart);
  const here = file === 'pipewire.conf' && isDaemonPart ? 'a config without core.daemon' : file;
  const elsewhere = `has no effect in ${here}: it belongs in ${module.homes.join(' or ')}`;
  if (!isHome && !module.isMetElsewhere) {
    report('warning', position, `${name} ${elsewhere}`);
    return false;
  }
  const known = keysIn(module.scope).map((key) => key.name);
  const reportArgument = reportFor(name, report);
  for (const argument of argumentsOf(config, entry).entries) {
    const { key } = argument;
    if (!known.includes(key)) reportArgument('warning', argument.position, unknown('argument', key, known));
    else if (file === 'client.conf' && module.serviceKeys?.includes(key))
      reportArgument(
        'warning',
        argument.position,
        `${key} has no effect in client.conf: only the services read it`,
      );
    else if (isHome) checkProperty(argument, [module.scope], reportArgument);
    else reportArgument('warning', argument.position, `${key} ${elsewhere}`);
  }
  return isHome;
}

/** Finds the sections such as `module.rt.args` that reach no module. */
export function reviewSections({ config, report }: Review): void {
  // An entry that a condition switches off is still meant by its section.
  const listed = config.items('context.modules').map((item) => jsonMember(item, 'name')?.text);
  for (const section of config.sectionNames) {
    const [, short] = /^module\.(.+)\.args$/.exec(section) ?? [];
    const [first] = config.entries(section);
    const position = config.section(section)?.position;
    if (short === undefined || !first || !position || listed.includes(PREFIX + short)) continue;
    const guess = nearestModule(PREFIX + short)?.slice(PREFIX.length);
    const reason = findModule(PREFIX + short)
      ? `context.modules of ${config.source.name} does not name ${PREFIX}${short}`
      : `pipeloom has no module ${PREFIX}${short}${guess ? ` (did you mean module.${guess}.args?)` : ''}`;
    report('warning', position, `${section} has no effect: ${reason}`);
  }
}

export interface PulseCommand {
  readonly name: string;
  readonly args: string | undefined;
  /** That of the entry. */
  readonly position: SourcePosition;
}

/** The modules that `pulse.cmd` loads. */
export function pulseCommands(config: Config): PulseCommand[] {
  return activeEntries(config, 'pulse.cmd').flatMap(({ name: command, args: line, position }) => {
    const [, name = '', args] = /^\s*(\S*)\s*(.+)?$/s.exec(line?.text ?? '') ?? [];
    // The pulse server's own check reports other commands.
    return command === 'load-module' ? { name, args, position } : [];
  });
}
