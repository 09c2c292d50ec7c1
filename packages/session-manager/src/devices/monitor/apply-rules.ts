import { applyRules, type Rule } from '@pipeloom/context';
import { type Dict, dictOf } from '@pipeloom/spa';
import { FORMER_DEVICE_NAME, FORMER_NODE_NAME } from './names.js';

/** As `applyRules`, but a rule that asks for the former name of a device or node still finds it. */
export function applyHardwareRules(rules: readonly Rule[], props: Dict): Dict {
  const key = props.has(FORMER_NODE_NAME) ? 'node.name' : 'device.name';
  const former = props.get(FORMER_NODE_NAME) ?? props.get(FORMER_DEVICE_NAME);
  if (former === undefined) return applyRules(rules, props);
  const widen = (rule: Rule): Rule => {
    // "Any name but this" would otherwise fit by the other one.
    if (rule.match.flat().some((each) => each.key === key && each.expected.startsWith('!'))) return rule;
    const isUnchanged = (now: Dict): boolean => now.get(key) === props.get(key);
    return {
      ...rule,
      matches: (now) =>
        rule.matches(now) || (isUnchanged(now) && rule.matches(dictOf(now, { [key]: former }))),
    };
  };
  return applyRules(rules.map(widen), props);
}
