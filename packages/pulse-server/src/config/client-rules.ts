// The section pulse.rules.
import { applyRules, declareRules, type Report, type Rule, type Section, unknown } from '@pipeloom/context';
import type { Dict, JsonNode } from '@pipeloom/spa';
import { CLIENT_SCOPES } from './keys.js';
import { readTuning, type Tuning } from './settings.js';

export const CLIENT_RULES: Section<readonly Rule[]> = declareRules(
  'pulse.rules',
  ['pipewire-pulse.conf'],
  CLIENT_SCOPES,
  ['quirks'],
);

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

export function reportUnknownQuirks(rules: readonly Rule[], report: Report): void {
  for (const { text, position } of rules.flatMap(quirksIn).filter(({ text }) => !isQuirk(text))) {
    report('warning', position, unknown('quirk', text, QUIRKS));
  }
}

export interface ClientSettings {
  /** The client's properties after the rules. */
  readonly props: Dict;
  /** Those of all rules that match. */
  readonly quirks: ReadonlySet<Quirk>;
  readonly tuning: Tuning;
}

export function applyClientRules(rules: readonly Rule[], own: Dict, usual: Tuning): ClientSettings {
  let props = own;
  const named: string[] = [];
  for (const rule of rules) {
    if (!rule.matches(props)) continue;
    named.push(...quirksIn(rule).map(({ text }) => text));
    props = applyRules([rule], props);
  }
  return { props, quirks: new Set(named.filter(isQuirk)), tuning: readTuning(props, usual) };
}
