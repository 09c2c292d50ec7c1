// The Debian packages that must be installed on the machine itself.
import { spawnSync } from 'node:child_process';

const succeeds = (line) => spawnSync('sh', ['-c', line], { stdio: 'ignore' }).status === 0;
const command = (name) => () => succeeds(`command -v ${name}`);
const library = (name) => () => succeeds(`PATH="$PATH:/sbin:/usr/sbin" ldconfig -p | grep -qF ${name}`);

/** Without those for `run`, the server still works: it lacks sound cards, or the tools lack sound files. */
const PACKAGES = [
  { name: 'g++', need: 'build', isPresent: command(process.env.CXX ?? 'c++') },
  { name: 'libsndfile1', need: 'run', isPresent: library('libsndfile.so.1') },
  { name: 'libasound2', need: 'run', isPresent: library('libasound.so.2') },
  { name: 'util-linux', need: 'test', isPresent: command('setpriv') },
];

/** Installs what is missing where it has the right, and otherwise prints the command. */
export function installSystemPackages(needs) {
  const missing = PACKAGES.filter(({ need, isPresent }) => needs.includes(need) && !isPresent());
  if (missing.length === 0) return;
  const names = missing.map(({ name }) => name).join(' ');
  const line = `apt-get update && apt-get install --yes --no-install-recommends ${names}`;
  if (process.getuid() === 0 && command('apt-get')()) {
    console.log(`Installing these system packages: ${names}`);
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
    if (spawnSync('sh', ['-c', line], { stdio: 'inherit', env }).status === 0) return;
  }
  console.error(`These system packages are missing: ${names}. On Debian, run:\n  sudo sh -c '${line}'`);
  if (needs.includes('test') || missing.some(({ need }) => need === 'build')) process.exit(1);
}
