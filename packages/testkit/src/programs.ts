// Our tools share their names with Debian's, so a test says whose it means and never relies on PATH.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { referenceEnvironment, referenceLibrary, referencePath, type Release } from './references.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Program {
  /** For messages. */
  readonly name: string;
  /** The full path of the executable, and the arguments that it always gets. */
  readonly argv: readonly [string, ...string[]];
  /** What it needs beyond the variables of the sandbox at `root`. */
  readonly environment?: (root: string) => Environment;
}

/** The root of the checkout. */
export const PROJECT_ROOT: string = fileURLToPath(new URL('../../..', import.meta.url));

/** Any executable, by its full path, with Debian's libraries and their stock PipeWire config. */
export function executable(path: string, release: Release = 'current'): Program {
  return {
    name: basename(path),
    argv: [path],
    environment: (root) => ({
      ...referenceEnvironment(release),
      PIPEWIRE_CONFIG_DIR: join(root, 'debian', release),
      WIREPLUMBER_CONFIG_DIR: `${join(root, 'config/wireplumber')}:${referencePath('usr/share/wireplumber')}`,
    }),
  };
}

/** One of Debian's programs: pactl, pw-play, pipewire, ffmpeg, gst-launch-1.0, aplay and so on. */
export function debian(name: string, release: Release = 'current'): Program {
  const program = executable(referencePath(join('usr/bin', name), release), release);
  return { ...program, name: `Debian's ${name}` };
}

/** A JACK program that uses PipeWire's libjack, as it would under `pw-jack`. */
export function withJack(program: Program): Program {
  return {
    ...program,
    environment: (root) => {
      const environment = program.environment?.(root);
      const path = `${referenceLibrary('pipewire-0.3/jack')}:${environment?.LD_LIBRARY_PATH ?? ''}`;
      return { ...environment, LD_LIBRARY_PATH: path };
    },
  };
}

/** What a process needs to load the addons that `npm run test:sanitizers` has built. */
function sanitizer(): Environment {
  const { ASAN_OPTIONS, LD_PRELOAD } = process.env;
  return ASAN_OPTIONS === undefined ? {} : { ASAN_OPTIONS, LD_PRELOAD };
}

/** One of our commands, as built: pipeloom, pw-play, pw-dump and so on. */
export function ours(name: string): Program {
  const script = join(PROJECT_ROOT, 'packages/tools/bin', `${name}.js`);
  if (!existsSync(script)) throw new Error(`${script} is missing: run "npm run build"`);
  return { name: `our ${name}`, argv: [process.execPath, script], environment: sanitizer };
}

/** Node with these arguments, such as a script's path. */
export function node(...args: string[]): Program {
  return {
    name: `node ${basename(args.at(-1) ?? '')}`,
    argv: [process.execPath, ...args],
    environment: sanitizer,
  };
}

/** A line for `sh -c`. The arguments that it is run with are `$1` and up. */
export function shell(line: string): Program {
  return { name: 'sh', argv: ['/bin/sh', '-c', line, 'sh'] };
}
