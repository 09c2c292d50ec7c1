// Parts of the services that are modules in PipeWire. The code that reads their arguments declares them, in the
// scope `module.NAME.args`.
import { type Config, CONFIG_NAMES, moduleArguments } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { BuiltInModule } from '../../definition/module.js';

/** `everywhere` marks those that PipeWire's clients load too, for their own half of the work. */
const DAEMON_PARTS = {
  access: { description: 'Decides what clients may do', everywhere: false },
  adapter: { description: 'Makes audio nodes in the daemon', everywhere: true },
  'client-device': { description: 'Lets clients implement devices', everywhere: true },
  'client-node': { description: 'Lets clients implement nodes', everywhere: true },
  'link-factory': { description: 'Makes links', everywhere: false },
  metadata: { description: 'Makes Metadata objects', everywhere: true },
  profiler: { description: 'Timings of cycles', everywhere: false },
  'protocol-native': { description: 'The native protocol', everywhere: true },
  'spa-device-factory': { description: 'Makes devices in the daemon', everywhere: false },
  'spa-node-factory': { description: 'Makes nodes in the daemon', everywhere: true },
} as const;

export type DaemonPart = keyof typeof DAEMON_PARTS | 'rt';

const PREFIX = 'libpipewire-module-';

function part(short: string, description: string, rest: Partial<BuiltInModule>): BuiltInModule {
  return {
    kind: 'built-in',
    name: `${PREFIX}${short}`,
    description,
    scope: `module.${short}.args`,
    homes: ['pipewire.conf'],
    isMetElsewhere: true,
    ...rest,
  };
}

const REAL_TIME = part('rt', 'Real-time priority for the data thread', {
  homes: CONFIG_NAMES,
  serviceKeys: ['nice.level'],
});

export const builtIn: readonly BuiltInModule[] = [
  ...Object.entries(DAEMON_PARTS).map(([short, { description, everywhere }]) =>
    part(short, description, { isMetElsewhere: everywhere }),
  ),
  REAL_TIME,
  { ...REAL_TIME, name: `${PREFIX}rtkit` },
  part('session-manager', 'Interfaces that no session manager of today uses', {}),
  part('protocol-pulse', "PulseAudio's protocol", {
    scope: 'pulse',
    homes: ['pipewire-pulse.conf'],
    isMetElsewhere: false,
  }),
];

/** Undefined for a module that the daemon neither sets up nor lists. */
export function daemonPartOf(name: string): DaemonPart | undefined {
  const short = name.slice(PREFIX.length);
  return short === 'rt' || Object.hasOwn(DAEMON_PARTS, short) ? (short as DaemonPart) : undefined;
}

/** The daemon claims its sockets before it loads any module. */
export function socketArguments(config: Config): Dict {
  const name = `${PREFIX}protocol-native`;
  const args = moduleArguments(config, name);
  if (!args) throw new SystemError('EINVAL', `context.modules must load ${name}`);
  return args;
}
