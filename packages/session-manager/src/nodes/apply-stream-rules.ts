import { applyRules, type Rule } from '@pipeloom/context';
import { dictOf, jsonText, type Dict, type SourcePosition } from '@pipeloom/spa';
import type { RuledProps } from './managed-node.js';

/**
 * Applies `stream.rules` to the policy's own copy of a node's properties. Matches also see those of the client,
 * since only some kinds of client repeat `application.*` on their streams.
 */
export function applyStreamRules(rules: readonly Rule[], nodeProps: Dict, clientProps?: Dict): RuledProps {
  const origins = new Map<string, SourcePosition>();
  if (rules.length === 0) return { props: nodeProps, origins };
  const changes = new Map<string, string | null>();
  applyRules(rules, dictOf(clientProps, nodeProps), ({ key, value, position }) => {
    changes.set(key, jsonText(value));
    origins.set(key, position);
  });
  return { props: dictOf(nodeProps, Object.fromEntries(changes)), origins };
}
