// PipeWire's manual and stock files are the list of what users will write. Each key in them must be declared, by the
// code that reads it or as unread.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { referencePath } from '@pipeloom/testkit';
import { declarationsOf } from '../src/schema/catalog.js';

const KEY = '[a-z][a-z0-9]*(?:\\.[\\w-]+)+';

function keysOfManual(page: string): string[] {
  const text = gunzipSync(readFileSync(referencePath(`usr/share/man/man${page.at(-1)}/${page}.gz`)))
    .toString()
    .replace(/\\&/g, '')
    .replace(/\\-/g, '-');
  return [...text.matchAll(new RegExp(`^\\.PP\\n\\\\fB(${KEY}).*\\\\fP\\n\\.RS`, 'gm'))].map(
    ([, key]) => key,
  );
}

/** Those that are set, or offered in a comment, in a section of properties. */
function keysOfStockFile(path: string, section: string): string[] {
  const text = readFileSync(referencePath(`usr/share/${path}`), 'utf8');
  const [, body] = new RegExp(`^${section} = \\{$(.*?)^\\}`, 'ms').exec(text)!;
  return [...body.matchAll(new RegExp(`^ {4}#?(${KEY})\\s*=`, 'gm'))].map(([, key]) => key);
}

const SECTION_OR_SWITCH =
  /^(context\.(properties|spa-libs|modules|objects|exec)$|(node|device)\.rules$|(module|factory|pulse\.cmd)\.)/;

test.each([
  ['pipewire-props(7)', 150, () => keysOfManual('pipewire-props.7')],
  ['pipewire.conf(5)', 30, () => keysOfManual('pipewire.conf.5')],
  ['the stock pipewire.conf', 20, () => keysOfStockFile('pipewire/pipewire.conf', 'context.properties')],
  ['the stock client.conf', 10, () => keysOfStockFile('pipewire/client.conf', 'stream.properties')],
  [
    'the stock pipewire-pulse.conf',
    10,
    () => keysOfStockFile('pipewire/pipewire-pulse.conf', 'pulse.properties'),
  ],
])('every key in %s is declared', (_, least, read) => {
  const keys = read().filter((key) => !SECTION_OR_SWITCH.test(key));
  expect(keys.length).toBeGreaterThanOrEqual(least);
  expect(keys.filter((key) => !declarationsOf(key))).toEqual([]);
});
