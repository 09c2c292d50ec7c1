import { type Dict, dictOf, type JsonEntry, type JsonNode } from '@pipeloom/spa';
import { applyRules, parseRules, type Rule, setProperty } from '../rules/rules.js';
import type { ConfigFile } from './file.js';
import type { ConfigName, Environment } from './locate.js';
import type { Problem } from './problem.js';
import { processProperties } from './process-properties.js';

/** WirePlumber's way to replace a value that would be merged. */
export const OVERRIDE = 'override.';

export interface ConfigSource {
  readonly name: ConfigName;
  /** The main file that the user chose, in place of `name`. */
  readonly file: string | undefined;
  readonly env: Environment;
  /** Every place where a main file would count. */
  readonly candidates: readonly string[];
}

/** A main file with its drop-ins. It never changes: a reload makes a new one. */
export class Config {
  readonly source: ConfigSource;
  /** In the order in which they apply. */
  readonly files: readonly ConfigFile[];
  readonly problems: readonly Problem[];
  readonly #sections = new Map<string, JsonEntry>();
  readonly #rules = new Map<string, readonly Rule[]>();
  #context: Dict | undefined;

  constructor(source: ConfigSource, files: readonly ConfigFile[], problems: readonly Problem[]) {
    this.source = source;
    this.files = files;
    this.problems = problems;
    // PipeWire merges the keys of a section and no deeper. WirePlumber merges all the way down.
    const depth = source.name === 'wireplumber.conf' ? Infinity : 1;
    for (const file of files) mergeInto(this.#sections, file.sections ?? [], depth);
  }

  /** `context.properties` after its rules, on top of what is known of the process. Conditions look at these. */
  get context(): Dict {
    if (this.#context) return this.#context;
    const { name, env } = this.source;
    const context = this.#merged(
      'context.properties',
      dictOf(processProperties(env), { 'config.name': name }),
    );
    this.#context = dictOf(applyRules(this.rules('context.properties.rules'), context), {
      'core.name': env.PIPEWIRE_CORE,
    });
    return this.#context;
  }

  get sectionNames(): string[] {
    return [...this.#sections.keys()];
  }

  /** A section as all files make it together. */
  section(name: string): JsonNode | undefined {
    return this.#sections.get(name)?.value;
  }

  /** The members of a section that is an object, each from the file that set it last. */
  entries(section: string): readonly JsonEntry[] {
    const value = this.section(section);
    return value?.kind === 'object' ? value.entries : [];
  }

  /** The items of a section that is an array, from all files. */
  items(section: string): readonly JsonNode[] {
    const value = this.section(section);
    return value?.kind === 'array' ? value.items : [];
  }

  rules(section: string): readonly Rule[] {
    // Their problems were reported when the files were read.
    const rules = this.#rules.get(section) ?? parseRules(this.items(section), () => undefined);
    this.#rules.set(section, rules);
    return rules;
  }

  /** A section as properties, after those of `SECTION.rules` that match the context. */
  properties(section: string): Map<string, string> {
    const props = this.#merged(section, new Map());
    for (const entry of this.ruledEntries(section)) setProperty(props, entry);
    return props;
  }

  /** What `SECTION.rules` sets in a section. */
  ruledEntries(section: string): JsonEntry[] {
    const entries: JsonEntry[] = [];
    const rules = this.rules(`${section}.rules`);
    if (rules.length > 0) applyRules(rules, this.context, (entry) => entries.push(entry));
    return entries;
  }

  #merged(section: string, props: Map<string, string>): Map<string, string> {
    for (const entry of this.entries(section)) setProperty(props, entry);
    return props;
  }
}

function mergeInto(merged: Map<string, JsonEntry>, entries: readonly JsonEntry[], depth: number): void {
  for (const entry of entries) {
    const replaces = entry.key.startsWith(OVERRIDE);
    const key = replaces ? entry.key.slice(OVERRIDE.length) : entry.key;
    const earlier = replaces || depth === 0 ? undefined : merged.get(key)?.value;
    merged.set(key, {
      ...entry,
      key,
      value: earlier ? mergeValues(earlier, entry.value, depth - 1) : entry.value,
    });
  }
}

function mergeValues(earlier: JsonNode, later: JsonNode, depth: number): JsonNode {
  const inside = ({ text }: JsonNode): string => text.slice(1, -1);
  if (earlier.kind === 'array' && later.kind === 'array') {
    return {
      ...later,
      items: [...earlier.items, ...later.items],
      text: `[${inside(earlier)} ${inside(later)}]`,
    };
  }
  if (earlier.kind !== 'object' || later.kind !== 'object') return later;
  const merged = new Map(earlier.entries.map((entry) => [entry.key, entry]));
  mergeInto(merged, later.entries, depth);
  return { ...later, entries: [...merged.values()], text: `{${inside(earlier)} ${inside(later)}}` };
}
