// Where a server has its sockets: in the usual places, or in a folder of its own.
import { accessSync, constants, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import {
  type Environment,
  inheritedSockets,
  isSocketLive,
  loadConfig,
  logger,
  MAX_SOCKET_PATH,
  pulseSocketPath,
  removeStaleSocket,
  serverSocketPath,
} from '@pipeloom/context';
import { declareKey, kind } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';

const REMOTE_NAME = declareKey('client', 'remote.name', kind.text);
const USUAL_NAME = 'pipewire-0';

export interface Site {
  readonly nativeSocket: string;
  readonly pulseSocket: string;
  /** What a client needs, beyond the environment that the site was made for. */
  readonly clientVariables: Readonly<Record<string, string>>;
  /** The whole environment of the services. */
  readonly serviceEnv: Environment;
  /** Listening descriptors from systemd. They stay open here, so clients wait while a service starts or restarts. */
  readonly listeners: readonly number[];
  /** Removes what the services left behind. */
  clear: () => void;
}

/** The usual places, or the reason why they cannot be had. */
export function usualSite(env: Environment): Site | string {
  const name = coreName(env);
  try {
    const [nativeSocket, pulseSocket] = [serverSocketPath(name, env), pulseSocketPath('native', env)];
    const inherited = inheritedSockets();
    const usual = [nativeSocket, `${nativeSocket}-manager`, pulseSocket];
    for (const path of inherited.keys())
      if (!usual.includes(path))
        logger('pw.supervisor').warn(`systemd listens on ${path}, which is served only if a config names it`);
    const sockets = usual.filter((path) => !inherited.has(path));
    const taken = sockets.find(isSocketLive);
    if (taken !== undefined) return `another server is running on ${taken}`;
    if (sockets.some(isTooLong)) return `${nativeSocket} is too long for a socket`;
    const clientVariables = remoteVariable(name, env);
    const clear = (): void => sockets.forEach(removeStaleSocket);
    const serviceEnv = { ...env, ...clientVariables };
    return {
      nativeSocket,
      pulseSocket,
      clientVariables,
      serviceEnv,
      listeners: [...inherited.values()],
      clear,
    };
  } catch (error) {
    return messageOf(error);
  }
}

/** A new folder. An `isolated` server also keeps its state there, and leaves the sound cards alone. */
export function privateSite(env: Environment, isolated: boolean): Site {
  const name = coreName(env).replace(/^[/@].*/, USUAL_NAME);
  const folder = makeFolder(env, `${name}-manager`);
  const pulseSocket = join(folder, 'pulse/native');
  const clientVariables = {
    ...(env.XDG_RUNTIME_DIR ? {} : { XDG_RUNTIME_DIR: folder }),
    PIPEWIRE_RUNTIME_DIR: folder,
    ...remoteVariable(name, env, configuredRemote(env)),
    PULSE_SERVER: `unix:${pulseSocket}`,
  };
  const serviceEnv = {
    ...env,
    ...clientVariables,
    PIPEWIRE_CORE: name,
    PULSE_RUNTIME_PATH: join(folder, 'pulse'),
    ...(isolated ? { XDG_STATE_HOME: join(folder, 'state'), PIPELOOM_PROFILE: 'policy' } : {}),
  };
  const clear = (): void => rmSync(folder, { recursive: true, force: true });
  return { nativeSocket: join(folder, name), pulseSocket, clientVariables, serviceEnv, listeners: [], clear };
}

function coreName(env: Environment): string {
  return loadConfig('pipewire.conf', { env, quiet: true }).context.get('core.name') ?? USUAL_NAME;
}

/** The clients of a private server must not follow client.conf to another. */
function configuredRemote(env: Environment): string | undefined {
  return REMOTE_NAME.read(loadConfig('client.conf', { env, quiet: true }).context);
}

/** PIPEWIRE_REMOTE, where clients would otherwise look for another name. */
function remoteVariable(name: string, env: Environment, otherwise = USUAL_NAME): Record<string, string> {
  return name === (env.PIPEWIRE_REMOTE ?? otherwise) ? {} : { PIPEWIRE_REMOTE: name };
}

function isTooLong(path: string): boolean {
  return Buffer.byteLength(path) > MAX_SOCKET_PATH;
}

function makeFolder(env: Environment, longestName: string): string {
  const parents = [env.XDG_RUNTIME_DIR, tmpdir(), '/tmp', '/dev/shm'].flatMap((path) =>
    path ? [resolve(path)] : [],
  );
  // A space would split PULSE_SERVER into two addresses.
  const parent = parents.find(
    (path) => !/\s/.test(path) && !isTooLong(join(path, 'pipeloom-XXXXXX', longestName)) && isWritable(path),
  );
  if (parent === undefined) {
    throw new SystemError('EACCES', `cannot make a folder for sockets in any of ${parents.join(', ')}`);
  }
  return mkdtempSync(join(parent, 'pipeloom-'));
}

function isWritable(folder: string): boolean {
  try {
    accessSync(`${folder}/`, constants.W_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
