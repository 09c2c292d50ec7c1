// All declarations of keys and sections. A file that one process reads can set keys that another reads, so the
// build lists them all, and no process has to load the code of another to judge its config.
import { readFileSync } from 'node:fs';
import { declaredKeys, type KeyDeclaration, type KeyScope, kind, type KindSpec } from '@pipeloom/spa';
import type { ConfigName } from '../config/locate.js';
import { declaredSections, type SectionDeclaration } from './declare.js';

type ListedKey = { readonly scope: KeyScope; readonly name: string } & (
  { readonly spec: KindSpec } | { readonly reason: string; readonly met: readonly string[] | 'always' }
);

export interface DeclarationList {
  readonly keys: readonly ListedKey[];
  readonly sections: readonly SectionDeclaration[];
}

export const DECLARATION_LIST: URL = new URL('../../build/declarations.json', import.meta.url);

let listed: { keys: KeyDeclaration[]; sections: readonly SectionDeclaration[] } | undefined;

function fromBuild(): NonNullable<typeof listed> {
  if (listed) return listed;
  const { keys, sections } = JSON.parse(readFileSync(DECLARATION_LIST, 'utf8')) as DeclarationList;
  const revive = (key: ListedKey): KeyDeclaration =>
    'spec' in key ? { scope: key.scope, name: key.name, kind: kind.fromSpec(key.spec) } : key;
  return (listed = { keys: keys.map(revive), sections });
}

/** What the code that is loaded has declared, as plain data. */
export function listDeclarations(): DeclarationList {
  const plain = (key: KeyDeclaration): ListedKey =>
    'kind' in key ? { scope: key.scope, name: key.name, spec: key.kind.spec ?? { type: 'text' } } : key;
  return { keys: declaredKeys().map(plain), sections: declaredSections() };
}

let index = { declared: -1, byName: new Map<string, KeyDeclaration[]>() };

/** A key with several readers has a declaration of each. */
export function keysByName(): ReadonlyMap<string, readonly KeyDeclaration[]> {
  // Code that is loaded later declares more.
  if (index.declared !== declaredKeys().length) {
    const byName = new Map<string, KeyDeclaration[]>();
    for (const key of [...declaredKeys(), ...fromBuild().keys])
      byName.set(key.name, [...(byName.get(key.name) ?? []), key]);
    index = { declared: declaredKeys().length, byName };
  }
  return index.byName;
}

export function keysIn(scope: KeyScope): KeyDeclaration[] {
  return [...keysByName().values()].flat().filter((key) => key.scope === scope);
}

/** The declarations of the key itself, or else of its nearest family, such as `bluez5.*`. */
export function declarationsOf(name: string): readonly KeyDeclaration[] | undefined {
  // A client can choose a name of any length, and no family has a long one.
  const families = [...name.slice(0, 64).matchAll(/\./g)]
    .map(({ index }) => `${name.slice(0, index)}.*`)
    .reverse();
  return [name, ...families].map((each) => keysByName().get(each)).find(Boolean);
}

export function sectionsOf(file: ConfigName): SectionDeclaration[] {
  return [...declaredSections(), ...fromBuild().sections].filter(({ files }) => files.includes(file));
}
