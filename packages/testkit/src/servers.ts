// Starts servers in a sandbox. Each function resolves when its server can be used.
import { readdirSync } from 'node:fs';
import type { Child } from './child.js';
import { debian, ours } from './programs.js';
import { referencePath } from './references.js';
import type { Sandbox, SpawnOptions } from './sandbox.js';
import { isListening, until } from './wait.js';

export type Vendor = 'ours' | 'debian';

export interface StackChoice {
  readonly daemon: Vendor;
  /** Left out, none is started. */
  readonly sessionManager?: Vendor;
  readonly pulseServer?: Vendor;
}

export interface Stack {
  readonly daemon: Child;
  readonly sessionManager: Child | undefined;
  readonly pulseServer: Child | undefined;
}

function startOurs(box: Sandbox, command: string, options?: SpawnOptions): Promise<Child> {
  return box.spawn(ours('pipeloom'), [command], { ...options, notifies: true }).ready();
}

/** Polls, and fails at once if the server ends. */
async function once(server: Child, what: string, probe: () => Promise<boolean>): Promise<Child> {
  await until(what, async () => !server.running || probe());
  if (!server.running) throw new Error(server.describe());
  return server;
}

export function startDaemon(box: Sandbox, vendor: Vendor, options?: SpawnOptions): Promise<Child> {
  if (vendor === 'ours') return startOurs(box, 'daemon', options);
  return once(box.spawn(debian('pipewire'), [], options), 'the daemon', () => isListening(box.managerSocket));
}

/** Debian's is WirePlumber, without its monitors of hardware. */
export async function startSessionManager(
  box: Sandbox,
  vendor: Vendor,
  options?: SpawnOptions,
): Promise<Child> {
  if (vendor === 'ours') return startOurs(box, 'session-manager', options);
  return once(box.spawn(debian('wireplumber'), ['--profile', 'policy'], options), 'WirePlumber', async () => {
    // It sets this property when all of its components are loaded.
    const { stdout } = await box.run(debian('pw-cli'), ['info', 'all']);
    return stdout.includes('wireplumber.daemon = "true"') && stdout.includes('session.services');
  });
}

export function startPulseServer(box: Sandbox, vendor: Vendor, options?: SpawnOptions): Promise<Child> {
  if (vendor === 'ours') return startOurs(box, 'pulse-server', options);
  const server = box.spawn(debian('pipewire-pulse'), [], options);
  return once(server, 'the pulse server', () => isListening(box.pulseSocket));
}

/** Starts the three services as separate processes: all from one vendor, or any mix. */
export async function startStack(box: Sandbox, choice: Vendor | StackChoice): Promise<Stack> {
  const vendors: StackChoice =
    typeof choice === 'string' ? { daemon: choice, sessionManager: choice, pulseServer: choice } : choice;
  const daemon = await startDaemon(box, vendors.daemon);
  const sessionManager = vendors.sessionManager && (await startSessionManager(box, vendors.sessionManager));
  const pulseServer = vendors.pulseServer && (await startPulseServer(box, vendors.pulseServer));
  return { daemon, sessionManager, pulseServer };
}

/** Starts `pipeloom up`. */
export function startUp(box: Sandbox, options?: SpawnOptions): Promise<Child> {
  return startOurs(box, 'up', options);
}

/** Starts PulseAudio itself, with no sink unless `modules` make one, such as `module-null-sink sink_name=a`. */
export function startPulseAudio(
  box: Sandbox,
  modules: readonly string[] = [],
  socket: string = box.pulseSocket,
): Promise<Child> {
  const folder = readdirSync(referencePath('usr/lib')).find((name) => name.startsWith('pulse-')) ?? 'pulse';
  const moduleDir = referencePath(`usr/lib/${folder}/modules`);
  const args = [
    ...['-n', '--daemonize=no', '--exit-idle-time=-1', '--use-pid-file=no', `--dl-search-path=${moduleDir}`],
    ...[...modules, `module-native-protocol-unix socket=${socket} auth-anonymous=1`].map(
      (line) => `--load=${line}`,
    ),
  ];
  const env = { LD_LIBRARY_PATH: `${moduleDir}:${box.env.LD_LIBRARY_PATH ?? ''}`, PULSE_CONFIG: '/dev/null' };
  return once(box.spawn(debian('pulseaudio'), args, { env }), 'PulseAudio', () => isListening(socket));
}
