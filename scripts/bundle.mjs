// Joins the built packages into lib/, which is what the commands run and what the package ships.
//
// A few large files load several times faster than hundreds of small ones. Code finds addons, default configs and
// modules for the data thread by paths from its own file, so lib/ mirrors packages/ for those.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build, transform } from 'esbuild';

const root = join(import.meta.dirname, '..');
const packages = join(root, 'packages');
const lib = join(root, 'lib');
const shipped = readdirSync(packages).filter((name) => !['bench', 'testkit'].includes(name));

/** The data thread loads these by their paths. */
const plugins = shipped.flatMap((name) =>
  readdirSync(join(packages, name, 'src'), { recursive: true })
    .filter((file) => file.endsWith('.plugin.ts'))
    .map((file) => join(name, 'dist', file.replace(/ts$/, 'js'))),
);
const loadedByPath = new Map([
  ['supervised', 'supervisor/dist/bin/pipeloom.js'],
  ['data-thread', 'graph/dist/render/worker.js'],
  ...plugins.map((path) => [path.replace('/dist', '').replace('.js', '').replaceAll('/', '-'), path]),
]);
const tools = readdirSync(join(packages, 'tools/src')).filter((name) => /^(pw-|wpctl)/.test(name));
const entries = new Map([
  ...loadedByPath,
  ...tools.map((name) => [name, `tools/dist/${name}/main.js`]),
  ['pipeloom', 'tools/dist/bin/pipeloom.js'],
  ['run-tool', 'tools/dist/cli/run-tool.js'],
  ['api', 'api/dist/index.js'],
]);

/** Gives each file the `import.meta.url` of its place in the mirror. */
const mirroredPaths = {
  name: 'mirrored-paths',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes('import.meta')) return { contents: source };
      const place = JSON.stringify(`./${relative(packages, path)}`);
      const { code } = await transform(source.replace(/^#!.*/, ''), {
        define: { 'import.meta.url': 'mirroredUrl' },
        banner: `const mirroredUrl = new URL(${place}, import.meta.url).href;`,
      });
      return { contents: code };
    });
  },
};

rmSync(lib, { recursive: true, force: true });
await build({
  entryPoints: [...entries].map(([out, path]) => ({ out, in: join(packages, path) })),
  outdir: lib,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies),
  plugins: [mirroredPaths],
  logLevel: 'warning',
});

for (const [name, path] of loadedByPath) {
  mkdirSync(dirname(join(lib, path)), { recursive: true });
  writeFileSync(join(lib, path), `export * from '${relative(dirname(path), name)}.js';\n`);
}
const assets = [
  ...shipped.flatMap((name) => [`${name}/build/addon.node`, `${name}/data`]),
  'context/build/declarations.json',
  'tools/package.json',
];
for (const path of assets.filter((asset) => existsSync(join(packages, asset)))) {
  cpSync(join(packages, path), join(lib, path), { recursive: true });
}
for (const name of ['index', 'connect', 'server', 'types']) {
  cpSync(join(packages, `api/dist/${name}.d.ts`), join(lib, `types/${name}.d.ts`));
}
