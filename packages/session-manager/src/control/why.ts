// The text of `pipeloom why`.
import { printable, type Rule } from '@pipeloom/context';
import { dictInt, dictOf, formatPosition, type Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { DONT_RECONNECT, type Linker, type LinkerParts } from '../linking/linker.js';
import { whyUnfit } from '../linking/refusals.js';
import { portName, type RuleLinks } from '../linking/rule-links.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import { isPlugged, type PlugParts } from '../nodes/is-plugged.js';

export interface WhyParts extends LinkerParts, PlugParts {
  readonly linker: Linker;
  readonly ruleLinks: RuleLinks;
}

const NAME_KEYS = ['node.name', 'application.name', 'application.process.binary', 'media.name'];

/** Explains the streams that `query` means, or all. Throws ENOENT if there is no such stream. */
export function explain(parts: WhyParts, query?: string): string {
  const streams = [...parts.nodes.streams];
  const tests: ((stream: ManagedNode) => boolean)[] = [
    ({ id }) => query === undefined || query === String(id),
    ({ serial }) => query === String(serial),
    (stream) =>
      NAME_KEYS.some((key) => allProps(parts, stream).get(key)?.toLowerCase() === query?.toLowerCase()),
  ];
  const meant = tests.map((test) => streams.filter(test)).find((found) => found.length > 0);
  if (meant) return meant.map((stream) => explainOne(parts, stream).map(printable).join('\n')).join('\n\n');
  if (query === undefined) return 'There are no streams.';
  const known = streams.slice(0, 10).map(({ label }) => label);
  const hint = known.length > 0 ? `the streams are ${known.join(', ')}` : 'there are none';
  throw new SystemError('ENOENT', printable(`there is no stream "${query}": ${hint}`));
}

function explainOne(parts: WhyParts, stream: ManagedNode): string[] {
  const { decision, obstacle } = parts.linker.placementOf(stream) ?? {};
  const verb =
    stream.flow === 'input'
      ? 'records from'
      : stream.passesThrough
        ? 'plays compressed audio to'
        : 'plays to';
  const target = obstacle === undefined ? stream.target : undefined;
  const ignored =
    'a move to another target is ignored: node.dont-move is set, or linking.allow-moving-streams is off';
  return [
    target
      ? `${stream.label} ${verb} ${target.label}`
      : `${stream.label} is not linked: ${obstacle ?? 'it is new'}`,
    ...(decision?.step && decision.target
      ? [`  step ${decision.step.name} chose ${decision.target.label}: ${decision.reason}`]
      : []),
    ...(target && stream.flag(DONT_RECONNECT) ? ['  it stays there: node.dont-reconnect is set'] : []),
    ...(parts.wishes.isMoveIgnored(stream) ? [`  ${ignored}`] : []),
    ...section('passed over', passedOver(parts, stream)),
    ...section(
      'stream.rules',
      parts.policy.streamRules.map((rule) => ruleEffect(parts, stream, rule)),
    ),
    ...section('links', links(parts, stream)),
  ];
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [`  ${title}:`, ...lines.map((line) => `    ${line}`)] : [];
}

/** What the steps have noted, and then the devices that none of them came to. */
function passedOver(parts: WhyParts, stream: ManagedNode): string[] {
  const { linker, nodes, ports, defaults } = parts;
  const decision = linker.placementOf(stream)?.decision;
  if (!decision) return [];
  const reasons = new Map(decision.passedOver);
  for (const device of nodes.devices) {
    if (device.media !== stream.media || device.flow !== stream.targetFlow) continue;
    if (device === decision.target || reasons.has(device.label)) continue;
    const rank =
      device === defaults.forStream(stream)?.node
        ? 'it is the default'
        : `its priority.session is ${device.priority}`;
    const refusal = isPlugged(parts, device)
      ? whyUnfit(stream, device, nodes, ports)
      : 'nothing is plugged into it';
    reasons.set(device.label, refusal ?? `${rank}, but ${decision.step?.name ?? 'no step'} decided first`);
  }
  return [...reasons].map(([target, reason]) => `${target}: ${reason}`);
}

/** What a rule has set, or the comparison at which it fails. */
function ruleEffect(parts: WhyParts, stream: ManagedNode, rule: Rule): string {
  const where = formatPosition(rule.position);
  const entries = rule.actions.flatMap(({ value }) => (value.kind === 'object' ? value.entries : []));
  const inEffect = entries.filter(({ key, position }) => stream.ruled.origins.get(key) === position);
  if (inEffect.length > 0)
    return `${where} sets ${inEffect.map(({ key, value }) => `${key} = ${value.text}`).join(', ')}`;
  const props = allProps(parts, stream);
  if (rule.matches(props)) return `${where} matches, but a later rule sets the same`;
  const misses = rule.match.flatMap((all) => all.find(({ key, accepts }) => !accepts(props.get(key))) ?? []);
  const facts = misses.map(({ key, expected }) => {
    const actual = props.get(key);
    return `${key} is ${actual === undefined ? 'unset' : `"${actual}"`}, which does not fit "${expected}"`;
  });
  return `${where} does not match: ${facts.join('; ') || 'it has no comparison'}`;
}

function links({ view, linker, ruleLinks }: WhyParts, stream: ManagedNode): string[] {
  const own = linker.placementOf(stream)?.links.pairs ?? [];
  const ruled = ruleLinks.links;
  return view.linksOf(stream.id).flatMap(({ props }) => {
    const [output, input] = ['output', 'input'].map((end) =>
      view.get(dictInt(props, `link.${end}.port`), 'Port'),
    );
    if (!output || !input) return [];
    const rule = ruled.find(({ pair }) => pair.output === output && pair.input === input)?.rule;
    const isOwn = own.some((pair) => pair.output === output && pair.input === input);
    const origin = rule
      ? ` (link.rules at ${formatPosition(rule.position)})`
      : isOwn
        ? ''
        : ' (made for another stream, or by hand)';
    return `${portName(view, output)} -> ${portName(view, input)}${origin}`;
  });
}

/** What the rules are matched against. */
function allProps({ view }: WhyParts, { global }: ManagedNode): Dict {
  return dictOf(view.get(dictInt(global.props, 'client.id'), 'Client')?.props, global.props);
}
