// Runs the tests that call the addons, with the addons built under AddressSanitizer and UBSan.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';

const TESTS = [
  'sys-native',
  'dsp',
  'sndfile-native',
  'alsa-native',
  'protocol',
  'graph',
  'devices',
  'client',
];
const CXXFLAGS = '-O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all';

function run([program, ...args], env = {}) {
  const options = { cwd: join(import.meta.dirname, '..'), stdio: 'inherit', env: { ...process.env, ...env } };
  return spawnSync(program, args, options).status ?? 1;
}

const npm = (...args) => ['npm', 'run', '--silent', ...args];

// Node itself is not built with the sanitizer, whose library must come before all others.
const preload = ['libasan.so', 'libstdc++.so']
  .map((name) => execFileSync(process.env.CXX ?? 'c++', [`-print-file-name=${name}`], { encoding: 'utf8' }))
  .map((path) => path.trim())
  .join(' ');

// Only the addons are built anew: the whole build loads them, which it cannot do without that library.
process.exitCode =
  run(['npx', 'nx', 'run-many', '--targets=addon'], { CXXFLAGS }) ||
  run([process.execPath, 'scripts/bundle.mjs']) ||
  run(npm('jest', '--', '--testTimeout=600000', ...TESTS.map((name) => `packages/${name}/`)), {
    LD_PRELOAD: preload,
    // Node frees little at its exit.
    ASAN_OPTIONS: 'detect_leaks=0',
  });
run(npm('build'));
