// Finds what in one file would silently do nothing, and takes out what would do harm.
import { type JsonEntry, jsonMember, type JsonNode, JsonSyntaxError, type KeyScope } from '@pipeloom/spa';
import { OVERRIDE } from '../config/config.js';
import { CONFIG_NAMES, type ConfigName } from '../config/locate.js';
import { type Report, unknown } from '../config/problem.js';
import { parseMatch } from '../rules/match.js';
import { parseRules } from '../rules/rules.js';
import { objectIn } from '../startup/entries.js';
import { keysByName, sectionsOf } from './catalog.js';
import type { SectionShape } from './declare.js';
import { checkProperties, checkProperty, misspelling } from './properties.js';
import './sections.js';
import './labels.js';

const UNCHECKED: SectionShape = { kind: 'properties', scopes: [] };
const FLAGS = ['ifexists', 'nofail'];

/** Reports what is wrong with a file's sections, and returns them without the parts that have errors. */
export function validSections(name: ConfigName, sections: readonly JsonEntry[], report: Report): JsonEntry[] {
  return sections.flatMap((entry) => {
    const key = entry.key.startsWith(OVERRIDE) ? entry.key.slice(OVERRIDE.length) : entry.key;
    const known = sectionsOf(name).find((section) => section.name === key)?.shape;
    const section = known ?? (/^module\..+\.args$/.test(key) ? UNCHECKED : undefined);
    if (!section) report('error', entry.position, `${unknownSection(name, key)}; it is skipped`);
    const value = section && validSection({ ...entry, key }, section, report);
    return value ? { ...entry, value } : [];
  });
}

function unknownSection(name: ConfigName, key: string): string {
  const homes = CONFIG_NAMES.filter((other) => sectionsOf(other).some((section) => section.name === key));
  if (homes.length > 0) return `the section ${key} belongs in ${homes.join(' or ')}, not in ${name}`;
  const scopes =
    keysByName()
      .get(key)
      ?.map(({ scope }) => scope) ?? [];
  if (scopes.some((scope) => ['context', 'daemon', 'session', 'client'].includes(scope)))
    return `${key} belongs inside "context.properties = { … }"`;
  return unknown(
    'section',
    key,
    sectionsOf(name).map((section) => section.name),
  );
}

function validSection(
  { key, position, value }: JsonEntry,
  section: SectionShape,
  report: Report,
): JsonNode | undefined {
  if (section.kind === 'unread') {
    const members = value.kind === 'scalar' ? [value] : value.kind === 'array' ? value.items : value.entries;
    if (members.length > 0) report('warning', position, `${key} has no effect: ${section.reason}`);
    return undefined;
  }
  if (section.kind === 'properties' && value.kind === 'object')
    return checkProperties(value, section.scopes, report);
  if (section.kind === 'properties' || value.kind !== 'array') {
    const shape = section.kind === 'properties' ? 'an object, in "{ }"' : 'a list, in "[ ]"';
    report('error', value.position, `${key} must be ${shape}; it is skipped`);
    return undefined;
  }
  if (section.kind === 'list') return value;
  const items =
    section.kind === 'rules'
      ? value.items.flatMap((item) => validRule(item, section, report) ?? [])
      : value.items.filter((item) => isValidEntry(item, section, report));
  return { ...value, items };
}

function checkSpelling({ key, position }: Pick<JsonEntry, 'key' | 'position'>, report: Report): void {
  const message = misspelling(key, ['object']);
  if (message !== undefined) report('warning', position, message);
}

function validRule(
  item: JsonNode,
  section: SectionShape & { kind: 'rules' },
  report: Report,
): JsonNode | undefined {
  const [rule] = parseRules([item], report);
  if (!rule || item.kind !== 'object') return undefined;
  for (const comparison of rule.match.flat()) checkSpelling(comparison, report);
  const sets = rule.actions.some(({ value }) => value.kind !== 'object' || value.entries.length > 0);
  if (sets && rule.match.every((all) => all.length === 0)) {
    report(
      'warning',
      rule.position,
      'this rule matches nothing; to match everything, write { node.name = !null }',
    );
  }

  const actions = rule.actions.flatMap((action) => {
    const { key, position, value } = action;
    if (!section.actions.includes(key)) report('error', position, unknown('action', key, section.actions));
    else if (key !== 'update-props') return action;
    else if (value.kind === 'object')
      return { ...action, value: checkProperties(value, section.scopes, report) };
    else report('error', value.position, 'update-props must be an object, in "{ }"');
    return [];
  });
  const entries = item.entries.map((entry) =>
    entry.key === 'actions' && entry.value.kind === 'object'
      ? { ...entry, value: { ...entry.value, entries: actions } }
      : entry,
  );
  return { ...item, entries };
}

/** An entry of context.modules, context.objects, context.exec or pulse.cmd. */
function isValidEntry(
  item: JsonNode,
  { keys, scopes }: SectionShape & { kind: 'entries' },
  report: Report,
): boolean {
  for (const { key, position } of item.kind === 'object' ? item.entries : []) {
    if (!keys.includes(key)) report('warning', position, unknown('key', key, keys));
  }
  const [name, args, flags, condition] = [keys[0], 'args', 'flags', 'condition'].map((key) =>
    jsonMember(item, key),
  );
  if (name?.kind !== 'scalar') {
    report('error', item.position, `this entry must be an object with "${keys[0]} = …"; it is skipped`);
    return false;
  }
  const words =
    flags?.kind === 'array' ? flags.items : (flags?.text.match(/\w+/g) ?? []).map((text) => ({ text }));
  for (const word of words) {
    if (flags && !FLAGS.includes(word.text))
      report(
        'warning',
        'position' in word ? word.position : flags.position,
        unknown('flag', word.text, FLAGS),
      );
  }
  if (condition !== undefined && !parseMatch(condition, report)) return false;
  if (args && scopes) checkArguments(args, scopes, report);
  return true;
}

/**
 * Arguments that are properties, or a string that holds them. A bad value stays, and its reader makes the best of it:
 * without its `node.autoconnect = no`, a node would be linked.
 */
function checkArguments(args: JsonNode, scopes: readonly KeyScope[], report: Report): void {
  try {
    for (const entry of objectIn(args).entries) checkProperty(entry, scopes, report);
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    report('error', args.position, `args must hold properties, as in "{ key = value }": ${error.reason}`);
  }
}
