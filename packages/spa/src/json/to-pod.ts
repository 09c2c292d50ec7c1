// Makes a POD from JSON, as in `pw-cli set-param ID Props '{ mute: true }'`. Keys tell the types of values.
import { ObjectType, ParamId } from '../constants/graph.js';
import type { ValueKind } from '../constants/keys.js';
import { keysOfObject, nameOf, objectTypeOfParam, valueOf, type Enumeration } from '../constants/names.js';
import { SampleFormatId } from '../constants/media.js';
import { parseFraction } from '../dict.js';
import { parseSampleFormat } from '../param/audio-format.js';
import * as pod from '../pod/build.js';
import { PodError } from '../pod/error.js';
import type { ObjectPod, Pod, PodProperty, ScalarPod } from '../pod/types.js';
import { jsonMember, type JsonNode } from './node.js';

/** Makes the param `paramId`. Throws a PodError that names an unknown key or a value that does not fit. */
export function paramFromJson(paramId: number, node: JsonNode): ObjectPod {
  const objectType = objectTypeOfParam(paramId);
  if (objectType === undefined)
    throw new PodError(`the param ${nameOf(ParamId, paramId) ?? paramId} has no JSON form`);
  return objectFromJson(objectType, paramId, node);
}

/** Makes an object of any type, such as a command. */
export function objectFromJson(objectType: number, id: number, node: JsonNode): ObjectPod {
  const typeName = nameOf(ObjectType, objectType) ?? 'the POD';
  if (node.kind !== 'object') throw new PodError(`${typeName} must be an object, not ${node.text}`);
  const video = jsonMember(node, 'mediaType')?.text === 'video';
  const properties = node.entries.map(({ key: name, value }): PodProperty => {
    // Audio and video have keys of the same name, and video's come last.
    const infos = keysOfObject(objectType).filter(
      (info) => info.name === name || info.key === keyNumber(name),
    );
    const info = video ? infos.at(-1) : infos[0];
    const key = info?.key ?? keyNumber(name);
    if (key === undefined) throw new PodError(`${typeName} has no key '${name}'`);
    return { key, flags: 0, value: convert(value, { name, id, kind: 'Pod', names: undefined, ...info }) };
  });
  return { type: 'Object', objectType, id, properties };
}

/** Makes a POD where no key tells the type: arrays and objects become Structs. */
export function podFromJson(node: JsonNode): Pod {
  if (node.kind === 'array') return { type: 'Struct', fields: node.items.map(podFromJson) };
  if (node.kind === 'object') {
    return {
      type: 'Struct',
      fields: node.entries.flatMap(({ key, value }) => [pod.string(key), podFromJson(value)]),
    };
  }
  const { value, text } = node;
  if (typeof value === 'boolean') return pod.bool(value);
  if (typeof value !== 'number') return pod.string(value);
  if (!WHOLE.test(text)) return pod.float(value);
  return value === (value | 0) ? pod.int(value) : pod.long(BigInt(text));
}

const WHOLE = /^[-+]?\d+$/;

interface Slot {
  readonly name: string;
  /** That of the outer object, which nested ones share. */
  readonly id: number;
  readonly kind: ValueKind;
  readonly names: Enumeration | undefined;
}

/** Reads a number, or the "id-0000002a" that pw-dump prints for one without a name. */
function keyNumber(name: string): number | undefined {
  const text = name.replace(/^id-/, '0x');
  return /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : undefined;
}

function convert(node: JsonNode, slot: Slot): Pod {
  const { kind } = slot;
  if (kind === 'Pod' || kind === 'Struct' || (node.kind === 'scalar' && node.value === null))
    return podFromJson(node);
  if (kind === 'Props' || kind === 'Format') return objectFromJson(ObjectType[kind], slot.id, node);
  if (!kind.endsWith('[]')) return scalar(node, kind, slot);
  if (node.kind !== 'array') throw new PodError(`'${slot.name}' must be an array, not ${node.text}`);
  const itemType = kind === 'Int[]' ? 'Int' : kind === 'Float[]' ? 'Float' : 'Id';
  return pod.array(
    itemType,
    node.items.map((item) => scalar(item, itemType, slot)),
  );
}

function scalar(node: JsonNode, type: string, { name, names }: Slot): ScalarPod {
  const result = names || type === 'Id' ? idFrom(node.text, names) : plainFrom(node, type);
  if (!result) throw new PodError(`${node.text} is not a valid ${names ? 'value' : type} for '${name}'`);
  return result;
}

function idFrom(text: string, names: Enumeration | undefined): ScalarPod | undefined {
  const name = names === SampleFormatId ? (parseSampleFormat(text) ?? text) : text;
  const id = valueOf(names ?? {}, name) ?? keyNumber(text);
  return id === undefined ? undefined : pod.id(id);
}

function plainFrom(node: JsonNode, type: string): ScalarPod | undefined {
  if (type === 'Rectangle') {
    const size = pairFrom(node, 'width', 'height', node.text.replace('x', '/'));
    return size && pod.rectangle(...size);
  }
  if (type === 'Fraction') {
    const fraction = pairFrom(node, 'num', 'denom', node.text);
    return fraction && pod.fraction(...fraction);
  }
  if (node.kind !== 'scalar') return undefined;
  const { value, text } = node;
  if (type === 'String') return pod.string(text);
  if (typeof value === 'boolean') return type === 'Bool' ? pod.bool(value) : undefined;
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  if (type === 'Bool') return pod.bool(value >= 0.5);
  if (type === 'Int') return Math.trunc(value) === (value | 0) ? pod.int(value | 0) : undefined;
  if (type === 'Long') return pod.long(WHOLE.test(text) ? BigInt(text) : value);
  if (type === 'Float') return pod.float(value);
  return type === 'Double' ? pod.double(value) : undefined;
}

function pairFrom(node: JsonNode, first: string, second: string, text: string): [number, number] | undefined {
  const joined = [first, second].map((key) => jsonMember(node, key)?.text).join('/');
  const pair = parseFraction(node.kind === 'object' ? joined : text);
  return pair && [pair.num, pair.denom];
}
