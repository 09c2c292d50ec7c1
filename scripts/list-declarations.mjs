// Loads all built code, and lists the keys and sections that it declares. Every process judges config files by this
// list, so a key that no code reads cannot be taken for known.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DECLARATION_LIST, listDeclarations } from '../packages/context/dist/schema/catalog.js';

const packages = join(import.meta.dirname, '..', 'packages');
const UNSHIPPED = ['bench', 'testkit'];
/** Loading one of these runs a program. */
const PROGRAM = /(^|\/)(bin\/.*|worker\.js)$/;

for (const name of readdirSync(packages).filter((each) => !UNSHIPPED.includes(each))) {
  const dist = join(packages, name, 'dist');
  for (const file of readdirSync(dist, { recursive: true }).sort()) {
    if (file.endsWith('.js') && !PROGRAM.test(file)) await import(join(dist, file));
  }
}

const { keys, sections } = listDeclarations();
const distinct = (items) => [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
mkdirSync(new URL('.', DECLARATION_LIST), { recursive: true });
writeFileSync(DECLARATION_LIST, JSON.stringify({ keys: distinct(keys), sections: distinct(sections) }));
