// Installs and builds whatever is missing. `--tests` also gets the real programs that the tests run, and
// `--unit-tests` only the system's tools that they need.
// It uses only Node's own modules, since it runs before anything is installed.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installSystemPackages } from './lib/system-packages.mjs';

const root = join(import.meta.dirname, '..');

/** Resolves with whether it has succeeded. */
async function run(program, ...args) {
  const [status] = await once(spawn(program, args, { cwd: root, stdio: 'inherit' }), 'exit');
  if (status !== 0) process.exitCode = status ?? 1;
  return status === 0;
}

async function installDependencies() {
  const stamp = join(root, 'node_modules', '.pipeloom-lock');
  const digest = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return true;
  if (!(await run('npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund'))) return false;
  writeFileSync(stamp, digest);
  return true;
}

const withReferences = process.argv.includes('--tests');
const forTests = withReferences || process.argv.includes('--unit-tests');
installSystemPackages(forTests ? ['build', 'run', 'test'] : ['build', 'run']);
// The download needs nothing of the build, and mostly waits.
const references = withReferences && run(process.execPath, 'scripts/fetch-references.mjs');
if (await installDependencies()) await run('npm', 'run', '--silent', 'build');
await references;
