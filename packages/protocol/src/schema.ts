// The language of the interface table, and the types that follow from it.
import type { Dict, ObjectPod, Pod } from '@pipeloom/spa';

/** Says that an object has a kind of param. `flags` are `ParamInfoFlag` bits. */
export interface ParamInfo {
  readonly id: number;
  readonly flags: number;
}

/** The value of each simple field type. A `?` allows null, which is a None on the wire. */
export interface SimpleValues {
  int: number;
  /** An Int that is read without sign. */
  uint: number;
  id: number;
  /** An Id that is read with a sign. */
  signedId: number;
  /** A Long of flags. Only its low 32 bits have a meaning. */
  mask: number;
  bool: boolean;
  string: string;
  'string?': string | null;
  /** A descriptor, or -1. It stays the sender's, and the receiver only borrows it. */
  fd: number;
  /** An Array of Id. */
  ids: readonly number[];
  pod: Pod;
  object: ObjectPod;
  'object?': ObjectPod | null;
  /** A count, then the objects. */
  objects: readonly ObjectPod[];
  /** A Struct of a count, then keys and values. */
  dict: Dict;
  /** The same without the Struct. */
  flatDict: Dict;
  /** A Struct of a count, then ids and flags. */
  paramInfos: readonly ParamInfo[];
  /** The same without the Struct. */
  flatParamInfos: readonly ParamInfo[];
}

export type FieldType =
  | keyof SimpleValues
  /** A count, then the fields of each item. */
  | { readonly list: Fields }
  /** The same within a Struct. */
  | { readonly structList: Fields }
  /** A Struct or a None. */
  | { readonly optional: Fields }
  /** Fields at the end of a message that may be left out together. */
  | { readonly trailing: Fields };

/** Names and types, in wire order. */
export type Fields = Readonly<Record<string, FieldType>>;

export interface MessageSpec {
  readonly opcode: number;
  readonly args: Fields;
  /** Rights on the global that a method needs besides `Execute`. */
  readonly needs?: 'write';
  /** Whether the message, having no arguments, holds one None. */
  readonly padded?: true;
}

/** The methods or the events of an interface, by name. */
export type MessageSet = Readonly<Record<string, MessageSpec>>;

export interface InterfaceSpec {
  readonly type: string;
  readonly version: number;
  readonly methods: MessageSet;
  readonly events: MessageSet;
}

type ValueOf<T> = T extends keyof SimpleValues
  ? SimpleValues[T]
  : T extends { readonly list: infer F } | { readonly structList: infer F }
    ? readonly ValuesOf<F>[]
    : T extends { readonly optional: infer F } | { readonly trailing: infer F }
      ? ValuesOf<F> | null
      : unknown;

type ValuesOf<F> = { readonly [Name in keyof F]: ValueOf<F[Name]> };

/** The arguments of a message, as in `Args<typeof Node.events.info>`. */
export type Args<M extends MessageSpec> = ValuesOf<M['args']>;

/** What to do on each message of a set. One without a handler is ignored. */
export type Handlers<S extends MessageSet> = { readonly [Name in keyof S]?: (args: Args<S[Name]>) => void };

/** Any message of a set, told apart by its name. */
export type Decoded<S extends MessageSet> = {
  [Name in keyof S & string]: { readonly name: Name; readonly spec: S[Name]; readonly args: Args<S[Name]> };
}[keyof S & string];
