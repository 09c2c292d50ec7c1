// The section pulse.rules.
import { applyRules, formatProblem, logger, type Rule, unknown } from '@pipeloom/context';
import type { Dict, JsonNode } from '@pipeloom/spa';

const QUIRKS = [
  'force-s16-info',
  'remove-capture-dont-move',
  'block-source-volume',
  'block-sink-volume',
  'block-record-stream',
  'block-playback-stream',
] as const;

export type Quirk = (typeof QUIRKS)[number];

const isQuirk = (name: string): name is Quirk => QUIRKS.includes(name as Quirk);

function quirksIn({ actions }: Rule): readonly JsonNode[] {
  return actions.flatMap(({ key, value }) =>
    key !== 'quirks' ? [] : value.kind === 'array' ? value.items : value,
  );
}

export function reportUnknownQuirks(rules: readonly Rule[]): void {
  for (const { text, position } of rules.flatMap(quirksIn).filter(({ text }) => !isQuirk(text))) {
    logger('pulse.config').warn(formatProblem({ position, message: unknown('quirk', text, QUIRKS) }));
  }
}

/** A client's properties after the rules, and the quirks of all rules that match. */
export function applyClientRules(rules: readonly Rule[], own: Dict): { props: Dict; quirks: Set<Quirk> } {
  let props = own;
  const named: string[] = [];
  for (const rule of rules) {
    if (!rule.matches(props)) continue;
    named.push(...quirksIn(rule).map(({ text }) => text));
    props = applyRules([rule], props);
  }
  return { props, quirks: new Set(named.filter(isQuirk)) };
}
