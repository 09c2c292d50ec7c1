import type { Dict, Pod, StructPod } from '@pipeloom/spa';
import type { Args, Fields, FieldType, MessageSpec, SimpleValues } from './schema.js';

type Values = Readonly<Record<string, unknown>>;

const NONE: Pod = { type: 'None' };
const int = (value: number): Pod => ({ type: 'Int', value: value | 0 });
const id = (value: number): Pod => ({ type: 'Id', value: value >>> 0 });
const string = (value: string): Pod => ({ type: 'String', value });
const struct = (fields: Pod[]): StructPod => ({ type: 'Struct', fields });

function flatDict(dict: Dict): Pod[] {
  const fields = [int(dict.size)];
  for (const [key, value] of dict) fields.push(string(key), string(value));
  return fields;
}

const flatParamInfos = (infos: SimpleValues['paramInfos']): Pod[] => [
  int(infos.length),
  ...infos.flatMap((info) => [id(info.id), int(info.flags)]),
];

const writers: { [T in keyof SimpleValues]: (value: SimpleValues[T], fds: number[]) => Pod | Pod[] } = {
  int,
  uint: int,
  id,
  signedId: id,
  mask: (value) => ({ type: 'Long', value: BigInt(value) }),
  bool: (value) => ({ type: 'Bool', value }),
  string,
  'string?': (value) => (value === null ? NONE : string(value)),
  fd: (fd, fds) => {
    if (fd >= 0 && !fds.includes(fd)) fds.push(fd);
    return { type: 'Fd', value: fds.indexOf(fd) };
  },
  ids: (ids) => ({ type: 'Array', itemType: 'Id', items: ids.map((value) => ({ type: 'Id', value })) }),
  pod: (pod) => pod,
  object: (pod) => pod,
  'object?': (pod) => pod ?? NONE,
  objects: (pods) => [int(pods.length), ...pods],
  dict: (dict) => struct(flatDict(dict)),
  flatDict,
  paramInfos: (infos) => struct(flatParamInfos(infos)),
  flatParamInfos,
};

function writeField(type: FieldType, value: unknown, fds: number[]): Pod | Pod[] {
  if (typeof type === 'string') return writers[type](value as never, fds);
  if ('optional' in type) return value ? struct(writeFields(type.optional, value as Values, fds)) : NONE;
  if ('trailing' in type) return value ? writeFields(type.trailing, value as Values, fds) : [];
  const items = value as readonly Values[];
  const fields = 'list' in type ? type.list : type.structList;
  const list = [int(items.length), ...items.flatMap((item) => writeFields(fields, item, fds))];
  return 'list' in type ? list : struct(list);
}

function writeFields(fields: Fields, values: Values, fds: number[]): Pod[] {
  return Object.entries(fields).flatMap(([name, type]) => writeField(type, values[name], fds));
}

/** Makes the body of a message, and appends the descriptors that it refers to to `fds`. */
export function encodeArgs<M extends MessageSpec>(spec: M, args: Args<M>, fds: number[]): StructPod {
  return struct(spec.padded ? [NONE] : writeFields(spec.args, args, fds));
}
