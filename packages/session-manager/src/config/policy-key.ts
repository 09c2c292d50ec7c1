import { declareKey, type Key, type ValueKind } from '@pipeloom/spa';

/** Declares a property of nodes that the policy reads. Only such a one can be set by the `stream.rules` here. */
export function policyKey<Value>(name: string, kind: ValueKind<Value>): Key<Value> {
  declareKey('policy', name, kind);
  return declareKey('object', name, kind);
}
