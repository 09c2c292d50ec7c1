// Lists of `{ matches = [ … ] actions = { … } }`.
import {
  type Dict,
  type JsonEntry,
  jsonMember,
  type JsonNode,
  jsonText,
  type SourcePosition,
} from '@pipeloom/spa';
import { formatProblem, type Report, unknown } from '../config/problem.js';
import { logger } from '../log/logger.js';
import { isMatch, type Match, parseMatch } from './match.js';

export interface Rule {
  readonly position: SourcePosition;
  /** For telling why the rule did or did not apply. */
  readonly match: Match;
  readonly actions: readonly JsonEntry[];
  matches: (props: Dict) => boolean;
}

export interface MatchedAction {
  readonly rule: Rule;
  /** Such as `update-props`. */
  readonly action: string;
  readonly value: JsonNode;
}

const RULE_KEYS = ['matches', 'actions'];

const warn: Report = (_severity, position, message) =>
  logger('pw.conf').warn(formatProblem({ position, message }));

/** Reads rules from anywhere, such as a module's arguments. A broken one is reported and left out. */
export function parseRules(items: readonly JsonNode[], report: Report = warn): Rule[] {
  return items.flatMap((item) => {
    for (const { key, position } of item.kind === 'object' ? item.entries : []) {
      if (!RULE_KEYS.includes(key)) report('warning', position, unknown('key of a rule', key, RULE_KEYS));
    }
    const [matches, actions] = RULE_KEYS.map((key) => jsonMember(item, key));
    if (matches === undefined || actions?.kind !== 'object') {
      report('error', item.position, 'a rule needs "matches = [ … ]" and "actions = { … }"');
      return [];
    }
    const match = parseMatch(matches, report);
    if (!match) return [];
    return {
      position: item.position,
      match,
      actions: actions.entries,
      matches: (props) => isMatch(match, props),
    };
  });
}

/** The actions of every rule that matches, in order. */
export function matchingActions(rules: readonly Rule[], props: Dict): MatchedAction[] {
  return rules
    .filter((rule) => rule.matches(props))
    .flatMap((rule) => rule.actions.map(({ key, value }) => ({ rule, action: key, value })));
}

/**
 * The properties after each matching rule's `update-props`. A rule sees what earlier ones did. `onSet` hears
 * of each property that a rule sets, with the place where it does.
 */
export function applyRules(
  rules: readonly Rule[],
  props: Dict,
  onSet?: (entry: JsonEntry, rule: Rule) => void,
): Map<string, string> {
  const result = new Map(props);
  for (const rule of rules) {
    for (const { action, value } of matchingActions([rule], result)) {
      for (const entry of action === 'update-props' && value.kind === 'object' ? value.entries : []) {
        setProperty(result, entry);
        onSet?.(entry, rule);
      }
    }
  }
  return result;
}

/** The value null removes the property. */
export function setProperty(props: Map<string, string>, { key, value }: JsonEntry): void {
  const text = jsonText(value);
  if (text === null) props.delete(key);
  else props.set(key, text);
}
