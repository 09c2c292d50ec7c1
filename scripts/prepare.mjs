// Installs and builds whatever is missing. `--tests` also gets the real programs that the tests run.
// It uses only Node's own modules, since it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installSystemPackages } from './lib/system-packages.mjs';

const root = join(import.meta.dirname, '..');

function run(program, ...args) {
  const { status } = spawnSync(program, args, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function installDependencies() {
  const stamp = join(root, 'node_modules', '.pipeloom-lock');
  const digest = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  run('npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
  writeFileSync(stamp, digest);
}

const forTests = process.argv.includes('--tests');
installSystemPackages(forTests ? ['build', 'run', 'test'] : ['build', 'run']);
installDependencies();
run('npm', 'run', '--silent', 'build');
if (forTests) run(process.execPath, 'scripts/fetch-references.mjs');
