// A key is declared by the code that reads it, at the top level of its file. The declaration gives that code a typed
// value, and it is all that `pipeloom check` and the log know of the key.
import { SystemError } from '@pipeloom/sys-native';
import type { Dict } from '../dict.js';
import type { ValueKind } from './kinds.js';

/** The properties among which a key counts. */
export type KeyScope =
  /** Of nodes, streams, ports, links, devices and clients. */
  | 'object'
  /** Those of them that the session manager's own `stream.rules` can set. */
  | 'policy'
  /** `context.properties`, in every config file. */
  | 'context'
  /** `context.properties`, in pipewire.conf. */
  | 'daemon'
  /** `context.properties`, in wireplumber.conf. */
  | 'session'
  /** `context.properties`, in client.conf. */
  | 'client'
  /** `pulse.properties`. */
  | 'pulse'
  /** The arguments of a module that a service has built in, such as `module.rt.args`. */
  | `module.${string}.args`
  /** The section of that name, such as `monitor.alsa.properties`. */
  | `${string}.properties`;

export interface Key<Value> {
  readonly name: string;
  /** Undefined where the key is missing, or its value makes no sense. */
  readonly read: (props: Dict) => Value | undefined;
  /** The same, but a value that makes no sense throws EINVAL. */
  readonly check: (props: Dict) => Value | undefined;
}

export type KeyDeclaration = { readonly scope: KeyScope; readonly name: string } & (
  | { readonly kind: ValueKind<unknown> }
  | { readonly reason: string; readonly met: readonly string[] | 'always' }
);

const declarations: KeyDeclaration[] = [];

export function declareKey<Value>(scope: KeyScope, name: string, kind: ValueKind<Value>): Key<Value> {
  declarations.push({ scope, name, kind });
  return {
    name,
    read(props) {
      const text = props.get(name);
      return text === undefined ? undefined : (kind.parse(text) ?? kind.salvage?.(text));
    },
    check(props) {
      const text = props.get(name);
      const value = text === undefined ? undefined : kind.parse(text);
      if (text !== undefined && value === undefined)
        throw new SystemError('EINVAL', `${name} must be ${kind.expected}, not ${text.slice(0, 80)}`);
      return value;
    },
  };
}

/**
 * Names keys of PipeWire or WirePlumber that nothing here reads, so that whoever sets one is told.
 * @param reason completes "KEY has no effect: …"
 * @param keys for each, the values whose wish is met all the same. Those get no message. A name that ends in
 *   `.*` stands for all keys that start so and have no declaration of their own.
 */
export function declareUnread(
  scope: KeyScope,
  reason: string,
  keys: Readonly<Record<string, readonly string[] | 'always'>>,
): void {
  for (const [name, met] of Object.entries(keys)) declarations.push({ scope, name, reason, met });
}

/** Those of the code that this process has loaded so far. */
export function declaredKeys(): readonly KeyDeclaration[] {
  return declarations;
}
