// Finds the daemon's socket.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { declareKey, type Dict, kind, tryParseJson } from '@pipeloom/spa';
import { codeOf, connectUnix, describeResult, resultOf, SystemError } from '@pipeloom/sys-native';

const REMOTE_NAME = declareKey('client', 'remote.name', kind.text);
/** Any intention but `manager` is a label, for the daemon's rules. */
const INTENTION = declareKey('client', 'remote.intention', kind.text);
const DEFAULT_REMOTE = 'pipewire-0';
/** Where a system-wide daemon listens. */
const SYSTEM_DIR = '/run/pipewire';

type Environment = Readonly<Record<string, string | undefined>>;

/** The sockets to try, in order. `remote` wins over PIPEWIRE_REMOTE, and that over `remote.name`. */
export function socketPaths(remote: string | undefined, props: Dict, env: Environment): string[] {
  const text = remote || env.PIPEWIRE_REMOTE || REMOTE_NAME.read(props) || DEFAULT_REMOTE;
  const list = tryParseJson(text);
  const names = list?.kind === 'array' ? list.items.map((item) => item.text) : [text];
  const manager = INTENTION.read(props) === 'manager';
  return names
    .flatMap((name) => (manager && !name.endsWith('-manager') ? [`${name}-manager`, name] : [name]))
    .flatMap((name) => (/^[/@]/.test(name) ? [name] : pathsOfName(name, env)));
}

function pathsOfName(name: string, env: Environment): string[] {
  // Whoever names a folder for PipeWire alone means a private server, and never the system's.
  if (env.PIPEWIRE_RUNTIME_DIR) return [join(env.PIPEWIRE_RUNTIME_DIR, name)];
  const userDir = env.XDG_RUNTIME_DIR || env.USERPROFILE;
  const system = join(SYSTEM_DIR, name);
  return [...(userDir ? [join(userDir, name)] : []), ...(existsSync(system) ? [system] : [])];
}

/** Connects to the first socket that answers. Throws ECONNREFUSED where no server is running. */
export function openSocket(paths: readonly string[]): number {
  let refusal: SystemError | undefined;
  for (const path of paths) {
    try {
      return connectUnix(path);
    } catch (error) {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ECONNREFUSED') continue;
      const result = resultOf(error);
      refusal ??= SystemError.fromResult(result, `cannot connect to ${path}: ${describeResult(result)}`);
    }
  }
  const tried = paths.filter((path) => !paths.some((other) => path === `${other}-manager`));
  const cause =
    tried.length > 0
      ? `no server is running at ${tried.join(' or ')} (start one with 'pipeloom up')`
      : 'no server was found: set XDG_RUNTIME_DIR, or PIPEWIRE_REMOTE to the path of its socket';
  throw refusal ?? new SystemError('ECONNREFUSED', `cannot connect: ${cause}`);
}
