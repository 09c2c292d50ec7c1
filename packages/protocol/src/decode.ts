import type { Dict, Pod } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { Limits } from './limits.js';
import type { Message } from './message.js';
import type { Decoded, Fields, FieldType, Handlers, MessageSet, ParamInfo, SimpleValues } from './schema.js';

/** Takes the fields of one Struct in turn. Fields left over are ignored: later versions may add some. */
class FieldReader {
  readonly fds: readonly number[];
  readonly #fields: readonly Pod[];
  #index = 0;

  constructor(fields: readonly Pod[], fds: readonly number[]) {
    this.#fields = fields;
    this.fds = fds;
  }

  get atEnd(): boolean {
    return this.#index >= this.#fields.length;
  }

  next(): Pod {
    const pod = this.#fields[this.#index++];
    if (!pod) throw new SystemError('EPROTO', 'the message ends early');
    return pod;
  }

  take<T extends Pod['type']>(type: T): Extract<Pod, { type: T }> {
    const pod = this.next();
    if (pod.type !== type) throw new SystemError('EPROTO', `expected ${type}, got ${pod.type}`);
    return pod as Extract<Pod, { type: T }>;
  }

  /** Skips the next field if it is a None, and says whether it was. */
  skipNone(): boolean {
    if (this.#fields[this.#index]?.type !== 'None') return false;
    this.#index++;
    return true;
  }

  struct(): FieldReader {
    return new FieldReader(this.take('Struct').fields, this.fds);
  }

  list<T>(limit: number, what: string, readItem: () => T): T[] {
    const length = this.take('Int').value >>> 0;
    if (length > limit) throw new SystemError('ENOSPC', `${length} ${what} exceed the limit of ${limit}`);
    return Array.from({ length }, readItem);
  }
}

/** C programs keep addresses of their own under such values, and would follow one that came from outside. */
const POINTER_PREFIX = 'pointer:';

function flatDict(reader: FieldReader): Dict {
  const dict = new Map<string, string>();
  reader.list(Limits.properties, 'properties', () => {
    const key = reader.take('String').value;
    const value = reader.skipNone() ? '' : reader.take('String').value;
    dict.set(key, value.startsWith(POINTER_PREFIX) ? '' : value);
  });
  return dict;
}

const flatParamInfos = (reader: FieldReader): ParamInfo[] =>
  reader.list(Limits.paramInfos, 'kinds of param', () => ({
    id: reader.take('Id').value,
    flags: reader.take('Int').value >>> 0,
  }));

const readers: { [T in keyof SimpleValues]: (reader: FieldReader) => SimpleValues[T] } = {
  int: (reader) => reader.take('Int').value,
  uint: (reader) => reader.take('Int').value >>> 0,
  id: (reader) => reader.take('Id').value,
  signedId: (reader) => reader.take('Id').value | 0,
  mask: (reader) => Number(BigInt.asUintN(32, reader.take('Long').value)),
  bool: (reader) => reader.take('Bool').value,
  string: (reader) => reader.take('String').value,
  'string?': (reader) => (reader.skipNone() ? null : reader.take('String').value),
  fd: (reader) => reader.fds[reader.take('Fd').value] ?? -1,
  ids: (reader) =>
    reader.take('Array').items.map((item) => {
      if (item.type !== 'Id') throw new SystemError('EPROTO', `expected an Array of Id, got ${item.type}`);
      return item.value;
    }),
  pod: (reader) => reader.next(),
  object: (reader) => reader.take('Object'),
  'object?': (reader) => (reader.skipNone() ? null : reader.take('Object')),
  objects: (reader) =>
    reader.list(Limits.listItems, 'params', () => (reader.skipNone() ? [] : reader.take('Object'))).flat(),
  dict: (reader) => flatDict(reader.struct()),
  flatDict,
  paramInfos: (reader) => flatParamInfos(reader.struct()),
  flatParamInfos,
};

function readField(type: FieldType, reader: FieldReader): unknown {
  if (typeof type === 'string') return readers[type](reader);
  if ('optional' in type) return reader.skipNone() ? null : readFields(type.optional, reader.struct());
  if ('trailing' in type) return reader.atEnd ? null : readFields(type.trailing, reader);
  const [fields, source] = 'list' in type ? [type.list, reader] : [type.structList, reader.struct()];
  return source.list(Limits.listItems, 'list items', () => readFields(fields, source));
}

function readFields(fields: Fields, reader: FieldReader): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  for (const [name, type] of Object.entries(fields)) values[name] = readField(type, reader);
  return values;
}

/** Reads a message as one of `set`. Throws ENOSYS for an unknown opcode and EPROTO for wrong arguments. */
export function decodeMessage<S extends MessageSet>(set: S, message: Message): Decoded<S> {
  const found = Object.entries(set).find(([, spec]) => spec.opcode === message.opcode);
  if (!found) throw new SystemError('ENOSYS', `object ${message.id} has no opcode ${message.opcode}`);
  const [name, spec] = found;
  const fields = message.body?.type === 'Struct' ? message.body.fields : [];
  return { name, spec, args: readFields(spec.args, new FieldReader(fields, message.fds)) } as Decoded<S>;
}

/** Calls the handler of a decoded message, if there is one. */
export function dispatch<S extends MessageSet>(decoded: Decoded<S>, handlers: Handlers<S>): void {
  (handlers[decoded.name] as ((args: unknown) => void) | undefined)?.(decoded.args);
}
