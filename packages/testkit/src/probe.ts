import { execFile } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs';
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

/** Compiles one C file against Debian's headers, once for each content. The result runs in a sandbox. */
export async function compileProbe(
  source: string | URL,
  libraries: readonly (keyof typeof LIBRARIES)[] = [],
): Promise<Program> {
  const file = typeof source === 'string' ? source : fileURLToPath(source.href);
  const flags = [
    ...['-O2', '-Wall', '-D_GNU_SOURCE'],
    ...['', 'pipewire-0.3', 'spa-0.2'].map((folder) => `-I${referencePath(join('usr/include', folder))}`),
    ...libraries.map((name) => referenceLibrary(LIBRARIES[name])),
    ...[`-Wl,-rpath-link,${referenceEnvironment('current').LD_LIBRARY_PATH ?? ''}`, '-lm', '-pthread'],
  ];
  const key = createHash('sha256').update(readFileSync(file)).update(flags.join()).digest('hex').slice(0, 16);
  const output = join(PROBE_CACHE, key, basename(file, '.c'));
  if (!existsSync(output)) {
    mkdirSync(join(PROBE_CACHE, key), { recursive: true });
    // Other tests may be compiling the same, here or on another worker.
    const unfinished = `${output}.${randomUUID()}`;
    await promisify(execFile)('cc', [file, ...flags, '-o', unfinished]);
    renameSync(unfinished, output);
  }
  return executable(output);
}
