// `npm run test:package`: the package as its users get it. The git install takes what is committed.
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { asS16, Desk, noise, PROJECT_ROOT, shell, trimSilence } from '@pipeloom/testkit';

const PATIENCE_MS = 900_000;

const PROGRAM = `
import { connect, type NodeInfo, startServer } from 'pipeloom';
const server = await startServer();
const loom = await connect({ remote: server.remote });
const sink: NodeInfo = await loom.waitFor(() => loom.defaultNode('sink'));
// @ts-expect-error The types are real ones.
loom.objects('speaker');
console.log(sink.name);
await loom.close();
await server.close();`;

/** Records the monitor while `npx pw-play` plays, and until silence has followed. */
const RECORDER = `
import { execFileSync } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { once } from 'node:events';
import { connect } from 'pipeloom';
const loom = await connect();
const monitor = loom.record({ monitor: true, format: 's16', buffer: 60 });
await once(monitor, 'readable');
execFileSync('npx', ['pw-play', process.argv[2]]);

const file = createWriteStream('heard.raw');
for (let silent = 0, sounded = false; !sounded || silent < 48000; ) {
  const bytes = monitor.read() ?? void (await once(monitor, 'readable'));
  if (!bytes) continue;
  file.write(bytes);
  sounded ||= bytes.some(Boolean);
  silent = bytes.some(Boolean) ? 0 : silent + bytes.length;
}
file.end();
await loom.close();`;

test.each([
  [
    'the tarball, with no compiler,',
    `npm pack --ignore-scripts "$1" && CXX=false npm install ./pipeloom-*.tgz`,
  ],
  ['a git install', 'npm install "git+file://$1"'],
])(
  '%s plays a file and has types',
  async (_, install) => {
    const desk = new Desk();
    const cwd = desk.path('project');
    const run = async (line: string, env = {}) =>
      (await desk.spawn(shell(line), [PROJECT_ROOT], { cwd, env }).success(PATIENCE_MS)).stdout;
    try {
      mkdirSync(cwd);
      desk.write('project/package.json', '{ "type": "module" }');
      // npm needs the user's own settings to find its registry.
      const own = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_registry)/.test(name));
      await run(`${install} @types/node@20`, Object.fromEntries(own));

      const clip = noise({ frames: 24000 });
      desk.write('project/record.js', RECORDER);
      await run(`npx pipeloom run -- node record.js ${desk.wav(clip)}`);
      expect(trimSilence(asS16(readFileSync(join(cwd, 'heard.raw'))), 2)).toEqual(clip);

      desk.write('project/main.ts', PROGRAM);
      const tsc =
        '"$1/node_modules/.bin/tsc" --strict --module nodenext --target es2022 --types node main.ts';
      expect(await run(`${tsc} && node main.js`)).toBe('auto_null\n');
    } finally {
      await desk.close();
    }
  },
  PATIENCE_MS,
);
