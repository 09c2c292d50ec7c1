// Which files make up a config.
import { existsSync, readdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { type Report, wholeFile } from './problem.js';

export const CONFIG_NAMES = [
  'pipewire.conf',
  'pipewire-pulse.conf',
  'client.conf',
  'wireplumber.conf',
] as const;
export type ConfigName = (typeof CONFIG_NAMES)[number];
export type Environment = Readonly<Partial<Record<string, string>>>;

/** The package's own default files. The distribution's belong to its server. */
export const DATA_DIR: string = fileURLToPath(new URL('../../data', import.meta.url));

/** The variable's value, unless it is unset or empty. */
export function variable(env: Environment, name: string): string | undefined {
  return env[name] === '' ? undefined : env[name];
}

/** A folder such as XDG_CONFIG_HOME, or its usual place below the home folder. Undefined without a home. */
export function userFolder(env: Environment, name: string, belowHome: string): string | undefined {
  try {
    return variable(env, name) ?? join(variable(env, 'HOME') ?? userInfo().homedir, belowHome);
  } catch {
    // A container may run as a user that has no entry in /etc/passwd.
    return undefined;
  }
}

/** The folders that are searched, from the one that counts most to the package's own. */
export function configFolders(name: ConfigName, env: Environment): string[] {
  const [folder, chosen] =
    name === 'wireplumber.conf'
      ? ['wireplumber', variable(env, 'WIREPLUMBER_CONFIG_DIR')?.split(':')]
      : ['pipewire', variable(env, 'PIPEWIRE_CONFIG_DIR')?.split('\0')];
  const roots = [
    userFolder(env, 'XDG_CONFIG_HOME', '.config'),
    ...(name === 'wireplumber.conf'
      ? (variable(env, 'XDG_CONFIG_DIRS')?.split(':') ?? [join(systemFolder(env), 'xdg')])
      : []),
    systemFolder(env),
  ];
  const usual = roots.flatMap((root) => (root ? [join(root, folder)] : []));
  return [...(chosen ?? usual).filter(Boolean).map((path) => resolve(path)), DATA_DIR];
}

function systemFolder(env: Environment): string {
  return variable(env, 'PIPELOOM_SYSCONF_DIR') ?? '/etc';
}

/** Each place where the main file may be, best first. Drop-ins are beside each, in a folder with `.d` added. */
export function candidatePaths(name: ConfigName, file: string, env: Environment): string[] {
  const prefix = name === 'wireplumber.conf' ? '' : (variable(env, 'PIPEWIRE_CONFIG_PREFIX') ?? '');
  if (isAbsolute(file)) return [file];
  if (isAbsolute(prefix)) return [join(prefix, file)];
  return configFolders(name, env).map((folder) => join(folder, prefix, file));
}

/** The drop-ins in the order in which they apply: folder by folder, so that the user's come last, then by name. */
export function dropInPaths(candidates: readonly string[], report: Report): string[] {
  const paths = candidates.toReversed().flatMap((main) => {
    const names = listFolder(`${main}.d`, report).filter(
      (name) => name.endsWith('.conf') && !name.startsWith('.'),
    );
    return names.map((name) => ({ name, path: join(`${main}.d`, name) }));
  });
  // A file hides those of the same name in folders that count less.
  const shown = paths.filter((drop) => paths.findLast(({ name }) => name === drop.name) === drop);
  return shown.map(({ path }) => path);
}

/** The names in a folder, sorted. A missing folder has none. */
export function listFolder(folder: string, report: Report): string[] {
  try {
    return existsSync(folder) ? readdirSync(folder).sort() : [];
  } catch (error) {
    const cause = codeOf(error) === 'ENOTDIR' ? 'this must be a folder of *.conf files' : messageOf(error);
    report('error', wholeFile(folder), cause);
    return [];
  }
}
