import { Direction, type PortInfo } from '@pipeloom/graph';
import { declareKey, type Dict, dictOf, kind, PortFlag } from '@pipeloom/spa';
import { NAMES } from '../core/props.js';

const MONITOR = declareKey('object', 'port.monitor', kind.boolean);
const CHANNEL = declareKey('object', 'audio.channel', kind.text);
const CHANNEL_NAMES = declareKey('object', 'node.channel-names', NAMES);
const NETWORK = declareKey('object', 'node.network', kind.boolean);
const PREFIX = declareKey('object', 'node.device-port-name-prefix', kind.text);

/** A new port's properties: its own, and names made from its node's where it has none. */
export function describePort(node: Dict, { direction, id, flags, props }: PortInfo): Dict {
  const prefix = prefixOf(node, direction, MONITOR.read(props) ?? false);
  const given = CHANNEL.read(props);
  const channel = CHANNEL_NAMES.read(node)?.[id] || (given && given !== 'UNK' ? given : `${id + 1}`);
  const name = props.get('port.name') ?? (prefix ? `${prefix}_${channel}` : channel);
  const first = (...keys: string[]): string => keys.map((key) => node.get(key)).find(Boolean) ?? 'node';
  const fallbacks = {
    'object.path': `${first('object.path', 'node.name', 'node.nick', 'node.description')}:${prefix}_${id}`,
    'port.name': name,
    'port.alias': `${first('node.nick', 'node.description', 'node.name')}:${name}`,
  };
  const facts = {
    'port.id': id,
    'port.physical': flags & PortFlag.Physical ? true : undefined,
    'port.terminal': flags & PortFlag.Terminal ? true : undefined,
    'port.direction': direction === Direction.Input ? 'in' : 'out',
    'node.id': node.get('object.id'),
  };
  return dictOf(props, facts, fallbacks, props, facts);
}

function prefixOf(node: Dict, direction: Direction, monitor: boolean): string {
  const mediaClass = node.get('media.class') ?? '';
  const pick = (input: string, output: string): string => (direction === Direction.Input ? input : output);
  const unlessMonitor = (prefix: string): string => (monitor ? 'monitor' : prefix);
  if (NETWORK.read(node)) return pick('send', unlessMonitor('receive'));
  if (mediaClass.includes('Duplex')) return pick('playback', 'capture');
  if (mediaClass.includes('Virtual')) return pick('input', 'capture');
  if (!/Sink|Source/.test(mediaClass)) return pick('input', unlessMonitor('output'));
  const chosen = PREFIX.read(node);
  return chosen === undefined ? pick('playback', unlessMonitor('capture')) : unlessMonitor(chosen);
}
