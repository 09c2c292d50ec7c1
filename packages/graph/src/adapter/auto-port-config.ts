// `adapter.auto-port-config` gives a node its ports without a session manager.
import { logger } from '@pipeloom/context';
import {
  type AudioFormat,
  auxPositions,
  type ChannelPosition,
  declareKey,
  defaultPositions,
  type Dict,
  jsonToDict,
  kind,
  tryParseJson,
  type ValueKind,
} from '@pipeloom/spa';
import type { PortConfig } from './port-config.js';

const log = logger('spa.audioadapter');

const MODE = kind.oneOf('none', 'passthrough', 'convert', 'dsp');
/** A wrong one of these leaves the node usable, so it only gets a warning. */
const MEMBERS = new Map<string, ValueKind<unknown>>([
  ['mode', MODE],
  ['monitor', kind.boolean],
  ['position', kind.oneOf('preserve', 'aux', 'unknown')],
  ['control', { ...kind.oneOf('false', '0'), expected: 'false, since adapters have no control port' }],
]);

const AUTO_PORT_CONFIG = declareKey('object', 'adapter.auto-port-config', {
  expected: `an object whose mode is ${MODE.expected}`,
  parse(text) {
    const members = jsonToDict(tryParseJson(text));
    const mode = MODE.parse(members.get('mode') ?? 'none');
    return mode && { mode, members };
  },
});

/** Throws EINVAL for an unknown mode. */
export function autoPortConfig(props: Dict, format: Pick<AudioFormat, 'positions'>): PortConfig {
  const asked = AUTO_PORT_CONFIG.check(props);
  if (!asked) return { mode: 'none' };
  const { mode, members } = asked;
  for (const problem of problemsOf(props.get(AUTO_PORT_CONFIG.name) ?? '', members))
    log.warn(`${AUTO_PORT_CONFIG.name} of ${props.get('node.name') ?? 'a node'}: ${problem}`);
  if (mode !== 'dsp') return { mode };
  return {
    mode,
    positions: autoPositions(members.get('position'), format.positions),
    monitor: kind.boolean.parse(members.get('monitor') ?? '') ?? false,
  };
}

function problemsOf(text: string, members: Dict): string[] {
  if (text !== 'null' && tryParseJson(text)?.kind !== 'object')
    return ['it must be an object such as { mode = dsp }'];
  return [...members].flatMap(([name, value]) => {
    const member = MEMBERS.get(name);
    if (!member) return `there is no member "${name}"`;
    return member.parse(value) === undefined ? `${name} must be ${member.expected}, not ${value}` : [];
  });
}

function autoPositions(
  choice: string | undefined,
  own: readonly ChannelPosition[],
): readonly ChannelPosition[] {
  if (choice === 'aux') return auxPositions(own.length);
  if (choice === 'unknown') return own.map(() => 'UNK');
  return own.every((position) => position === 'UNK') ? defaultPositions(own.length) : own;
}
