import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from '@jest/globals';
import { PROJECT_ROOT } from '@pipeloom/testkit';

const PACKAGES = join(PROJECT_ROOT, 'packages');

/** The lines of source that match, each with its file. */
function mentions(pattern: RegExp, packages = readdirSync(PACKAGES)): [file: string, line: string][] {
  return packages.flatMap((name) =>
    readdirSync(join(PACKAGES, name, 'src'), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => join(name, 'src', file))
      .flatMap((file) =>
        readFileSync(join(PACKAGES, file), 'utf8')
          .split('\n')
          .filter((line) => pattern.test(line))
          .map((line): [string, string] => [file, line]),
      ),
  );
}

/** What loading a built file loads: files of its package, and the names of others. */
function loadedWith(path: string, found = new Set<string>()): Set<string> {
  found.add(relative(join(PACKAGES, 'devices/dist'), path));
  for (const [, name] of readFileSync(path, 'utf8').matchAll(/(?:from|^import) ['"](.*?)['"]/gm)) {
    if (name.startsWith('.')) loadedWith(join(dirname(path), name), found);
    else found.add(name);
  }
  return found;
}

test('outside its folder, one line of source names the fake back end', () => {
  const files = mentions(/fake/i).map(([file]) => file);
  expect(files.filter((file) => !file.startsWith('devices/src/fake/'))).toEqual(['devices/src/backends.ts']);
});

test('the daemon, the engine and the session manager know nothing of sound cards', () => {
  expect(mentions(/alsa/i, ['daemon', 'graph', 'session-manager'])).toEqual([]);
});

test('the session manager loads no device policy before there is a device', () => {
  const loaded = [...loadedWith(join(PACKAGES, 'session-manager/dist/index.js'))];
  expect(loaded.filter((name) => /device-manager|device-policy/.test(name))).toEqual([
    '../../session-manager/dist/devices/device-manager.js',
  ]);
});

test('only the codec knows the fields of Profile and Route params', () => {
  expect(mentions(/\b(Profile|Route)Key\b/).filter(([file]) => !file.startsWith('spa/'))).toEqual([]);
});

test.each([
  ['index.js', ['alsa/backend.js', 'alsa/identity/node-props.js']],
  ['alsa/discover.js', ['alsa/discover.js']],
])('%s loads no code for cards or PCMs', (file, allowed) => {
  const loaded = [...loadedWith(join(PACKAGES, 'devices/dist', file))];
  expect(loaded.filter((name) => name.includes('alsa'))).toEqual(allowed);
});
