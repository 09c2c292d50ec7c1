// PODs as the indented text that pw-cli and pw-mon print.
import {
  type ArrayPod,
  type ChoicePod,
  ControlType,
  encodePod,
  type Enumeration,
  FormatKey,
  get,
  type KeyInfo,
  keysOfObject,
  mediaTypeOf,
  nameOf,
  type ObjectPod,
  type Pod,
} from '@pipeloom/spa';
import { orNull, sixPlaces } from '../cli/text.js';
import {
  constantName,
  keyName,
  objectIdName,
  objectTypeName,
  podTypeName,
  typeIdName,
} from './type-names.js';

const BYTES_PER_LINE = 16;

export function indented(columns: number, lines: readonly string[]): string[] {
  return lines.map((line) => ' '.repeat(columns) + line);
}

/** The size of the body, which is the first word of the header. */
function bodySize(pod: Pod | undefined): number {
  return pod ? encodePod(pod).readUInt32LE(0) : 0;
}

function itemSize({ items, itemType }: ArrayPod | ChoicePod): number {
  return items.length > 0 || itemType === 'None' ? bodySize(items[0]) : 4;
}

function keyInfo({ objectType }: ObjectPod, key: number): KeyInfo | undefined {
  return keysOfObject(objectType).find((info) => info.key === key);
}

function valueText(pod: Pod, names?: Enumeration): string {
  switch (pod.type) {
    case 'Id':
      return nameOf(names ?? {}, pod.value) ?? String(pod.value | 0);
    case 'Bool':
    case 'Int':
    case 'Long':
    case 'Fd':
    case 'String':
      return String(pod.value);
    case 'Float':
    case 'Double':
      return sixPlaces(pod.value);
    case 'Rectangle':
      return `${pod.value.width}x${pod.value.height}`;
    case 'Fraction':
      return `${pod.value.num}/${pod.value.denom}`;
    case 'Array':
      return `< ${pod.items.map((item) => valueText(item, names)).join(', ')} >`;
    case 'Choice': {
      const alternatives = pod.items
        .slice(1)
        .map((item) => valueText(item, names))
        .join(', ');
      return pod.choice === 'Range' || pod.choice === 'Step' ? `[ ${alternatives} ]` : `{ ${alternatives} }`;
    }
    default:
      return pod.type;
  }
}

/** Any POD as a tree, with types, sizes and full names. */
export function podLines(pod: Pod, names?: Enumeration): string[] {
  const children = (pods: readonly Pod[]): string[] =>
    indented(
      2,
      pods.flatMap((child) => podLines(child, names)),
    );
  switch (pod.type) {
    case 'None':
    case 'Bitmap':
    case 'Pointer':
      return [pod.type];
    case 'Id':
      return [
        `Id ${String(pod.value | 0).padEnd(8)} (${orNull(names ? constantName(names, pod.value) : typeIdName(pod.value))})`,
      ];
    case 'String':
      return [`String "${pod.value}"`];
    case 'Bytes': {
      const rows = Buffer.from(pod.value)
        .toString('hex')
        .match(new RegExp(`(..){1,${BYTES_PER_LINE}}`, 'g'));
      return [
        'Bytes',
        ...indented(
          2,
          (rows ?? []).map((row) => row.replace(/../g, '$& ')),
        ),
      ];
    }
    case 'Array':
      return [
        `Array: child.size ${itemSize(pod)}, child.type ${podTypeName(pod.itemType)}`,
        ...children(pod.items),
      ];
    case 'Choice':
      return [
        `Choice: type Spa:Enum:Choice:${pod.choice}, flags 00000000 ${bodySize(pod)} ${itemSize(pod)}`,
        ...children(pod.items),
      ];
    case 'Struct':
      return [`Struct: size ${bodySize(pod)}`, ...children(pod.fields)];
    case 'Sequence':
      return [
        `Sequence: size ${bodySize(pod)}, unit unknown`,
        ...pod.controls.flatMap(({ offset, controlType, value }) => [
          `  Control: offset ${offset}, type ${constantName(ControlType, controlType) ?? 'unknown'}`,
          ...indented(4, podLines(value)),
        ]),
      ];
    case 'Object':
      return objectLines(pod);
    default:
      return [`${pod.type} ${valueText(pod)}`];
  }
}

function objectLines(pod: ObjectPod): string[] {
  const type = `${objectTypeName(pod.objectType)} (${pod.objectType})`;
  return [
    `Object: size ${bodySize(pod)}, type ${type}, id ${objectIdName(pod)} (${pod.id})`,
    ...pod.properties.flatMap(({ key, flags, value }) => {
      const info = keyInfo(pod, key);
      return [
        `  Prop: key ${keyName(pod.objectType, info)} (${key}), flags ${flags.toString(16).padStart(8, '0')}`,
        ...indented(4, podLines(value, info?.names)),
      ];
    }),
  ];
}

/** A Format param in short: its media type, then a line for each other key. */
export function formatLines(format: ObjectPod): string[] {
  const others = format.properties.filter(
    ({ key }) => key !== FormatKey.mediaType && key !== FormatKey.mediaSubtype,
  );
  return [
    ` ${mediaTypeOf(format)}`,
    ...others.map((property) => {
      const info = keyInfo(format, property.key);
      const value = get.value(property.value) ?? property.value;
      const type = value.type === 'Choice' ? value.itemType : value.type;
      return ` ${(info?.name ?? 'unknown').padStart(16)} : (${type}) ${valueText(value, info?.names)}`;
    }),
  ];
}
