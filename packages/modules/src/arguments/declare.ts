// How a module declares its arguments. The declaration gives the module typed values, and it is all that
// `pipeloom check`, the log and the usage text know of them.
import { type Report, unknown } from '@pipeloom/context';
import {
  type JsonEntry,
  type JsonNode,
  type JsonObject,
  jsonText,
  type SourcePosition,
  type ValueKind,
} from '@pipeloom/spa';
import { codeOf, type ErrorCode, messageOf, SystemError } from '@pipeloom/sys-native';

export interface Reading {
  /** For what does not keep the module from loading. */
  readonly report: Report;
  /** That of the graph. */
  readonly rate: number;
}

/** Reads a value that is more than a word. It throws what keeps the module from loading. */
export interface Reader<Value> {
  /** Completes "it must be …". */
  readonly expected: string;
  readonly read: (node: JsonNode, key: string, reading: Reading) => Value;
}

/** Makes one value from those of the keys that it takes. */
export interface Argument<Value> {
  readonly keys: readonly string[];
  /** It also takes these, where no other argument has the key. */
  readonly others?: RegExp;
  readonly usage?: string;
  readonly read: (given: JsonObject, reading: Reading) => Value;
}

export type Shape<Values> = { readonly [Field in keyof Values]: Argument<Values[Field]> };

interface Fault {
  readonly position: SourcePosition;
  readonly message: string;
}

/** Why a module cannot load with its arguments. */
export class ArgumentError extends SystemError {
  readonly faults: readonly Fault[];

  constructor(code: ErrorCode, faults: readonly Fault[]) {
    super(code, faults.map(({ message }) => message).join('; '));
    this.faults = faults;
  }
}

export function invalid(
  { position }: Pick<JsonNode, 'position'>,
  message: string,
  code: ErrorCode = 'EINVAL',
): ArgumentError {
  return new ArgumentError(code, [{ position, message }]);
}

/** Reads every item, so that one mistake does not hide the next. */
export function readEach<Item, Value>(items: readonly Item[], read: (item: Item) => Value): Value[] {
  const errors: ArgumentError[] = [];
  const values = items.flatMap((item) => {
    try {
      return [read(item)];
    } catch (error) {
      if (!(error instanceof ArgumentError)) throw error;
      errors.push(error);
      return [];
    }
  });
  const faults = errors.flatMap((error) => error.faults);
  if (errors[0]) throw new ArgumentError(errors[0].code, faults);
  return values;
}

export function readValue<Value>(
  reader: Reader<Value> | ValueKind<Value>,
  node: JsonNode,
  key: string,
  reading: Reading,
): Value {
  if ('read' in reader) {
    try {
      return reader.read(node, key, reading);
    } catch (error) {
      if (error instanceof ArgumentError) throw error;
      throw invalid(node, `${key}: ${messageOf(error)}`, (codeOf(error) ?? 'EINVAL') as ErrorCode);
    }
  }
  const value = reader.parse(node.text);
  if (value !== undefined) return value;
  const message = `${key} must be ${reader.expected}, not '${node.text.slice(0, 80)}'`;
  const salvaged = reader.salvage?.(node.text);
  if (salvaged === undefined) throw invalid(node, message);
  reading.report('error', node.position, `${message}; it counts as ${JSON.stringify(salvaged)}`);
  return salvaged;
}

export function argumentUsage(key: string, { expected }: { readonly expected: string }): string {
  return `${key}=<${expected === 'anything' ? 'value' : expected}>`;
}

function single<Value, Absent>(
  key: string,
  reader: Reader<Value> | ValueKind<Value>,
  absent: (given: JsonObject) => Absent,
): Argument<Value | Absent> {
  return {
    keys: [key],
    usage: argumentUsage(key, reader),
    read(given, reading) {
      const node = given.entries.at(-1)?.value;
      return node && jsonText(node) !== null ? readValue(reader, node, key, reading) : absent(given);
    },
  };
}

export function optional<Value>(
  key: string,
  reader: Reader<Value> | ValueKind<Value>,
): Argument<Value | undefined> {
  return single(key, reader, () => undefined);
}

export function withDefault<Value>(
  key: string,
  reader: Reader<Value> | ValueKind<Value>,
  usual: NoInfer<Value>,
): Argument<Value> {
  return single(key, reader, () => usual);
}

export function required<Value>(key: string, reader: Reader<Value> | ValueKind<Value>): Argument<Value> {
  return single(key, reader, (given) => {
    throw invalid(given, `${key} is missing`);
  });
}

/** `reason` completes "KEY has no effect: …". A value whose wish is met all the same gets no message. */
export type Unread = Readonly<
  Record<string, readonly [reason: string, isMet?: (text: string, reading: Reading) => boolean]>
>;

export function reportUnread(unread: Unread, { key, position, value }: JsonEntry, reading: Reading): void {
  const [reason, isMet] = (Object.hasOwn(unread, key) ? unread[key] : undefined) ?? [];
  if (reason !== undefined && jsonText(value) !== null && !isMet?.(value.text, reading))
    reading.report('warning', position, `${key} has no effect: ${reason}`);
}

/** Arguments of PipeWire's or PulseAudio's module that ours does not read. */
export function noEffect(unread: Unread): Argument<void> {
  return {
    keys: Object.keys(unread),
    read: ({ entries }, reading) => entries.forEach((entry) => reportUnread(unread, entry, reading)),
  };
}

/** @param what the word for a key that the shape lacks, which gets a warning */
export function readArguments<Values>(
  shape: Shape<Values>,
  object: JsonObject,
  reading: Reading,
  what: string = 'argument',
): Values {
  const fields = Object.entries<Argument<unknown>>(shape);
  const known = fields.flatMap(([, { keys }]) => keys);
  const takes = ({ keys, others }: Argument<unknown>, key: string): boolean =>
    known.includes(key) ? keys.includes(key) : (others?.test(key) ?? false);
  for (const { key, position } of object.entries) {
    if (!fields.some(([, argument]) => takes(argument, key)))
      reading.report('warning', position, unknown(what, key, known));
  }
  const values = readEach(fields, ([field, argument]) => {
    const entries = object.entries.filter(({ key }) => takes(argument, key));
    return [field, argument.read({ ...object, entries }, reading)];
  });
  return Object.fromEntries(values) as Values;
}

export function usageOf<Values>(shape: Shape<Values>): string {
  return Object.values<Argument<unknown>>(shape)
    .flatMap(({ usage }) => usage ?? [])
    .join(' ');
}

/** For what shows only when arguments are seen together. */
export interface Judge extends Reading {
  /** Warns, if the key was given, that it has no effect. */
  readonly ignored: (key: string, reason: string) => void;
}

export function judgeOf({ entries }: JsonObject, reading: Reading): Judge {
  return {
    ...reading,
    ignored: (key, reason) => entries.forEach((entry) => reportUnread({ [key]: [reason] }, entry, reading)),
  };
}
