// The entries of context.modules, context.objects, context.exec and pulse.cmd.
import {
  type Dict,
  dictOf,
  type JsonEntry,
  jsonMember,
  type JsonNode,
  type JsonObject,
  jsonText,
  jsonToDict,
  parseJsonObject,
  type SourcePosition,
} from '@pipeloom/spa';
import type { Config } from '../config/config.js';
import { isMatch, parseMatch } from '../rules/match.js';

export interface StartupEntry {
  /** That of the module, the factory, the program or the command. */
  readonly name: string;
  /** As written. */
  readonly args: JsonNode | undefined;
  readonly flags: readonly string[];
  readonly position: SourcePosition;
}

/** The key that names an entry, by section. */
export const NAME_KEYS = {
  'context.modules': 'name',
  'context.objects': 'factory',
  'context.exec': 'path',
  'pulse.cmd': 'cmd',
} as const;

/** The entries of a section whose `condition` holds for `props`. */
export function activeEntries(
  config: Config,
  section: keyof typeof NAME_KEYS,
  props: Dict = section === 'pulse.cmd' ? pulseConditions(config) : config.context,
): StartupEntry[] {
  return config.items(section).flatMap((item) => {
    const [name, args, flags, condition] = [NAME_KEYS[section], 'args', 'flags', 'condition'].map((key) =>
      jsonMember(item, key),
    );
    const match = condition ? parseMatch(condition, () => undefined) : [];
    if (!name || !match || (match.length > 0 && !isMatch(match, props))) return [];
    const words =
      flags?.kind === 'array' ? flags.items.map(({ text }) => text) : (flags?.text.split(/\W+/) ?? []);
    return { name: name.text, args, flags: words, position: item.position };
  });
}

/** The conditions in pulse.cmd look at the pulse server's own properties too. */
function pulseConditions(config: Config): Dict {
  const args = moduleArguments(config, 'libpipewire-module-protocol-pulse');
  return dictOf(config.context, args, config.properties('pulse.properties'));
}

/** An object, or the one that a string holds. All inside a string counts as standing where the string does. */
export function objectIn(node: JsonNode): JsonObject {
  if (node.kind === 'object') return node;
  const { position } = node;
  const placedEntries = ({ entries }: JsonObject): JsonEntry[] =>
    entries.map(({ key, value }) => ({ key, position, value: placed(value) }));
  const placed = (inner: JsonNode): JsonNode => {
    if (inner.kind === 'object') return { ...inner, position, entries: placedEntries(inner) };
    return inner.kind === 'array'
      ? { ...inner, position, items: inner.items.map(placed) }
      : { ...inner, position };
  };
  const object = parseJsonObject(jsonText(node) ?? '');
  return { ...object, position, entries: placedEntries(object) };
}

/**
 * The arguments of a module or an object. They may be written as an object, or as a string that holds one. A
 * section such as `module.rt.args` adds to them, so that a drop-in can change an entry of the main file.
 */
export function argumentsOf(config: Config, { name, args, position }: StartupEntry): JsonObject {
  const own = args ? objectIn(args) : { ...parseJsonObject(''), position };
  const added = config.entries(`module.${name.replace('libpipewire-module-', '')}.args`);
  return { ...own, entries: [...own.entries, ...added] };
}

/** The arguments of all entries for one module, later ones on top. Undefined if the config does not load it. */
export function moduleArguments(config: Config, name: string): Map<string, string> | undefined {
  let props: Map<string, string> | undefined;
  for (const entry of activeEntries(config, 'context.modules')) {
    // module-rtkit is an older name of module-rt.
    if (entry.name.replace(/-rtkit$/, '-rt') === name) props = jsonToDict(argumentsOf(config, entry), props);
  }
  return props;
}
