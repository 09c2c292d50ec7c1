import { readdirSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { referencePath } from '@pipeloom/testkit';
import { RuleBook } from '../src/alsa/acp/rule-book.js';

test.each(['alsa-card-profile/mixer', 'pulseaudio/alsa-mixer'])(
  "all of Debian's files in %s are read without a message",
  (name) => {
    const [paths, sets] = ['paths', 'profile-sets'].map((shelf) =>
      referencePath(`usr/share/${name}/${shelf}`),
    ) as [string, string];
    const filesIn = (folder: string) => readdirSync(folder).filter((file) => file.endsWith('.conf'));
    const warnings: string[] = [];
    const env = { ACP_PATHS_DIR: paths, ACP_PROFILES_DIR: sets, HOME: paths, PIPELOOM_DEVICE_ROOT: paths };
    const book = new RuleBook(env, { explain: () => undefined, warn: (problem) => warnings.push(problem) });

    // That one is no set, but the place for additions to default.conf.
    const mappings = filesIn(sets)
      .filter((file) => file !== '9999-custom.conf')
      .flatMap((file) => book.namedSet(file)?.mappings ?? []);
    const named = mappings.flatMap(({ inputPaths = [], outputPaths = [] }) => [
      ...inputPaths,
      ...outputPaths,
    ]);
    const all = [...named, ...filesIn(paths).map((file) => ({ name: file.replace(/\.conf$/, '') }))];
    const read = [...new Map(all.reverse().map((path) => [path.name, path])).values()].map((path) =>
      book.path(path),
    );

    expect(warnings).toEqual([]);
    expect(mappings.length).toBeGreaterThan(150);
    expect(read.filter((path) => path?.elements.length).length).toBeGreaterThan(30);
  },
);
