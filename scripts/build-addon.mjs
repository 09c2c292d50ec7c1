// Compiles PACKAGE/native/*.cc into PACKAGE/build/addon.node.
//
// Node-API is a stable ABI whose headers come from npm, so this needs a C++ compiler and nothing else.
// node-gyp would add Python, make and a download of Node's headers.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const root = process.argv[2] ?? '.';
const output = join(root, 'build', 'addon.node');

const sources = readdirSync(join(root, 'native'))
  .filter((name) => name.endsWith('.cc'))
  .map((name) => join(root, 'native', name));
const includes = [
  dirname(require.resolve('node-addon-api/package.json')),
  require('node-api-headers').include_dir,
  join(import.meta.dirname, '..', 'packages', 'sys-native', 'native'),
];
const flags = [
  ...['-std=c++17', '-O3', '-shared', '-fPIC', '-fvisibility=hidden', '-Wall', '-Wextra'],
  ...['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS', '-DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS'],
  ...includes.map((folder) => `-I${folder}`),
  ...(process.env.CXXFLAGS ?? '').split(/\s+/).filter(Boolean),
];

mkdirSync(dirname(output), { recursive: true });
try {
  execFileSync(process.env.CXX ?? 'c++', [...flags, ...sources, '-ldl', '-o', `${output}.new`], {
    stdio: 'inherit',
  });
} catch (error) {
  console.error(`Cannot build ${output}: ${error.code === 'ENOENT' ? 'no C++ compiler' : 'see above'}`);
  process.exit(1);
}
// A running server keeps the old file mapped, so replace it rather than write into it.
renameSync(`${output}.new`, output);
