// What the readers of pipewire-pulse.conf have in common.
import { MAX_PULSE_CHANNELS } from '@pipeloom/pulse-protocol';
import {
  type ChannelPosition,
  declareKey,
  type Key,
  type KeyScope,
  parsePositions,
  type ValueKind,
} from '@pipeloom/spa';

/** Those of one Pulse client, which it sends or `pulse.rules` sets. Its streams inherit them. */
export const CLIENT_SCOPES: readonly KeyScope[] = ['object', 'pulse.client.properties'];

/** A stream sets these itself, on top of its client's properties and of `stream.properties`. Each has its reason. */
export const STREAMS_OWN: ReadonlyMap<string, string> = new Map([
  ['node.latency', 'their buffer sizes decide it, so set pulse.min.quantum'],
  ['node.rate', 'each asks for its own rate'],
]);

/** A key of `pulse.properties` that one client may have a value of its own for. */
export function declareClientKey<Value>(name: string, kind: ValueKind<Value>): Key<Value> {
  const key = declareKey('pulse', name, kind);
  declareKey('pulse.client.properties', name, kind);
  return key;
}

export const LAYOUT: ValueKind<readonly ChannelPosition[]> = {
  expected: `a list of 1 to ${MAX_PULSE_CHANNELS} channels, such as [ FL FR ]`,
  parse(text) {
    const positions = parsePositions(text);
    const fits = positions.length > 0 && positions.length <= MAX_PULSE_CHANNELS;
    return fits && !positions.includes('UNK') ? positions : undefined;
  },
  spec: { type: 'positions' },
};
