import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { executable, type Program } from './programs.js';
import { PROBE_CACHE, referenceEnvironment, referenceLibrary, referencePath } from './references.js';

const LIBRARIES = {
  pipewire: 'libpipewire-0.3.so.0',
  pulse: 'libpulse.so.0',
  'pulse-simple': 'libpulse-simple.so.0',
  jack: 'libjack.so.0',
  alsa: 'libasound.so.2',
};

const includeFlags = (): string[] =>
  ['', 'pipewire-0.3', 'spa-0.2'].map((folder) => `-I${referencePath(join('usr/include', folder))}`);

/** Compiles the C files among `files`, once for each content, and returns the path of the result. */
async function compile(
  name: string,
  files: readonly string[],
  extraFlags: readonly string[],
): Promise<string> {
  const flags = ['-O2', '-Wall', '-D_GNU_SOURCE', ...includeFlags(), ...extraFlags, '-lm', '-pthread'];
  const hash = createHash('sha256');
  for (const file of files) hash.update(readFileSync(file));
  const key = hash.update(flags.join()).digest('hex').slice(0, 16);
  const output = join(PROBE_CACHE, key, name);
  if (!existsSync(output)) {
    mkdirSync(join(PROBE_CACHE, key), { recursive: true });
    // Other tests may be compiling the same, here or on another worker.
    const unfinished = `${output}.${randomUUID()}`;
    await promisify(execFile)('cc', [
      ...files.filter((file) => file.endsWith('.c')),
      ...flags,
      '-o',
      unfinished,
    ]);
    renameSync(unfinished, output);
  }
  return output;
}

/** Compiles one C file against Debian's headers. The result runs in a sandbox. */
export async function compileProbe(
  source: string | URL,
  libraries: readonly (keyof typeof LIBRARIES)[] = [],
): Promise<Program> {
  const file = typeof source === 'string' ? source : fileURLToPath(source.href);
  const flags = [
    ...libraries.map((name) => referenceLibrary(LIBRARIES[name])),
    `-Wl,-rpath-link,${referenceEnvironment('current').LD_LIBRARY_PATH ?? ''}`,
  ];
  return executable(await compile(basename(file, '.c'), [file], flags));
}

/** Compiles a folder of C files into a shared library, and returns its path. It exports only what asks to be. */
export function compileLibrary(source: URL): Promise<string> {
  const folder = fileURLToPath(source.href);
  const files = readdirSync(folder).map((name) => join(folder, name));
  return compile(`${basename(folder)}.so`, files, ['-shared', '-fPIC', '-fvisibility=hidden']);
}
