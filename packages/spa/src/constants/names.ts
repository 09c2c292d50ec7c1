// From numbers to names and back.
import {
  Availability,
  ControlType,
  Direction,
  IoType,
  MetaType,
  ObjectType,
  ParamId,
  PortConfigMode,
} from './graph.js';
import { KEY_TABLES, PropKey, type ValueKind } from './keys.js';
import * as media from './media.js';

/** Any of the tables of constants. */
export type Enumeration = Readonly<Record<string, number>>;

// prettier-ignore
export type EnumName =
  | 'Availability' | 'ControlType' | 'Direction' | 'IoType' | 'MetaType' | 'PortConfigMode' | 'PropKey'
  | Exclude<keyof typeof media, 'MAX_CHANNELS'>;

const ENUMERATIONS: Readonly<Record<EnumName, Enumeration>> = {
  ...media,
  ...{ Availability, ControlType, Direction, IoType, MetaType, PortConfigMode, PropKey },
};

/** The name of a constant: `nameOf(ParamId, 2)` is 'Props'. */
export function nameOf<Table extends Enumeration>(
  table: Table,
  value: number,
): (keyof Table & string) | undefined {
  for (const name in table) if (table[name] === value) return name;
  return undefined;
}

/** The constant that has a name which came from outside. */
export function valueOf(table: Enumeration, name: string): number | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}

export interface KeyInfo {
  readonly key: number;
  /** As tools print it. Keys of different media types may share a name. */
  readonly name: string;
  readonly kind: ValueKind;
  /** The names of the Ids that the key holds. */
  readonly names: Enumeration | undefined;
}

const keyInfos = new Map<number, readonly KeyInfo[]>();

/** The keys that an object type has. */
export function keysOfObject(objectType: number): readonly KeyInfo[] {
  const typeName = nameOf(ObjectType, objectType);
  if (typeName === undefined) return [];
  let infos = keyInfos.get(objectType);
  if (!infos) {
    const enumerations: Partial<Record<string, Enumeration>> = ENUMERATIONS;
    infos = Object.entries(KEY_TABLES[typeName] ?? {}).map(([name, [key, kind, printed = name]]) => {
      return { key, name: printed, kind, names: enumerations[kind.replace('[]', '')] };
    });
    keyInfos.set(objectType, infos);
  }
  return infos;
}

/** The type of the objects that a param holds: Format for EnumFormat, and so on. */
export function objectTypeOfParam(paramId: number): number | undefined {
  return valueOf(ObjectType, nameOf(ParamId, paramId)?.replace(/^Enum/, '') ?? '');
}
