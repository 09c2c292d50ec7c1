// A section is declared by the code that reads it, at the top level of its file. That is all that
// `pipeloom check` and the log know of it.
import type { JsonEntry, JsonNode, KeyScope } from '@pipeloom/spa';
import type { Config } from '../config/config.js';
import type { ConfigName } from '../config/locate.js';
import type { Rule } from '../rules/rules.js';

export type SectionShape =
  /** With no scopes, its reader judges the keys. */
  | { readonly kind: 'properties'; readonly scopes: readonly KeyScope[] }
  /** `scopes` are those of the keys that `update-props` may set. */
  | { readonly kind: 'rules'; readonly scopes: readonly KeyScope[]; readonly actions: readonly string[] }
  /** `keys` has the one that names the entry first. With `scopes`, its `args` are properties. */
  | {
      readonly kind: 'entries';
      readonly keys: readonly [string, ...string[]];
      readonly scopes?: readonly KeyScope[];
    }
  /** Its reader judges the items. */
  | { readonly kind: 'list' }
  | { readonly kind: 'unread'; readonly reason: string };

export interface SectionDeclaration {
  readonly name: string;
  readonly files: readonly ConfigName[];
  readonly shape: SectionShape;
}

export interface Section<Value> {
  readonly name: string;
  readonly read: (config: Config) => Value;
}

const declarations: SectionDeclaration[] = [];

export function declareShape(name: string, files: readonly ConfigName[], shape: SectionShape): void {
  declarations.push({ name, files, shape });
}

/** A section of properties, with `NAME.rules` beside it. */
export function declareProperties(
  name: string,
  files: readonly ConfigName[],
  scopes: readonly [KeyScope, ...KeyScope[]],
): Section<Map<string, string>> {
  declareShape(name, files, { kind: 'properties', scopes });
  declareRules(`${name}.rules`, files, scopes);
  return { name, read: (config) => config.properties(name) };
}

/** @param actions those other than `update-props` */
export function declareRules(
  name: string,
  files: readonly ConfigName[],
  scopes: readonly KeyScope[],
  actions: readonly string[] = [],
): Section<readonly Rule[]> {
  declareShape(name, files, { kind: 'rules', scopes, actions: ['update-props', ...actions] });
  return { name, read: (config) => config.rules(name) };
}

/** An object whose reader reports what is wrong inside it. */
export function declareObject(name: string, files: readonly ConfigName[]): Section<readonly JsonEntry[]> {
  declareShape(name, files, { kind: 'properties', scopes: [] });
  return { name, read: (config) => config.entries(name) };
}

/** A list whose reader reports what is wrong inside it. */
export function declareList(name: string, files: readonly ConfigName[]): Section<readonly JsonNode[]> {
  declareShape(name, files, { kind: 'list' });
  return { name, read: (config) => config.items(name) };
}

/** @param reason completes "NAME has no effect: …" */
export function declareUnreadSections(
  files: readonly ConfigName[],
  reason: string,
  names: readonly string[],
): void {
  for (const name of names) declareShape(name, files, { kind: 'unread', reason });
}

/** Those of the code that this process has loaded so far. */
export function declaredSections(): readonly SectionDeclaration[] {
  return declarations;
}
