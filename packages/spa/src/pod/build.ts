// Constructors, used as `pod.int(2)` or `pod.object(ObjectType.Props, ParamId.Props, { [PropKey.mute]: pod.bool(true) })`.
import type {
  ArrayPod,
  ChoicePod,
  ObjectPod,
  Pod,
  PodControl,
  ScalarPod,
  SequencePod,
  StructPod,
} from './types.js';

export const none: ScalarPod = { type: 'None' };
export const bool = (value: boolean): ScalarPod => ({ type: 'Bool', value });
export const id = (value: number): ScalarPod => ({ type: 'Id', value });
export const int = (value: number): ScalarPod => ({ type: 'Int', value });
export const long = (value: bigint | number): ScalarPod => ({
  type: 'Long',
  value: typeof value === 'bigint' ? value : BigInt(Math.trunc(value)),
});
/** Rounds to 32 bits, so that the POD equals what a peer reads. */
export const float = (value: number): ScalarPod => ({ type: 'Float', value: Math.fround(value) });
export const double = (value: number): ScalarPod => ({ type: 'Double', value });
/** A missing string is a None, as on the wire. */
export const string = (value: string | null | undefined): ScalarPod =>
  typeof value === 'string' ? { type: 'String', value } : none;
export const bytes = (value: Uint8Array): ScalarPod => ({ type: 'Bytes', value });
export const rectangle = (width: number, height: number): ScalarPod => ({
  type: 'Rectangle',
  value: { width, height },
});
export const fraction = (num: number, denom: number): ScalarPod => ({
  type: 'Fraction',
  value: { num, denom },
});
export const fd = (value: number): ScalarPod => ({ type: 'Fd', value });

export const array = (itemType: ScalarPod['type'], items: readonly ScalarPod[]): ArrayPod => ({
  type: 'Array',
  itemType,
  items,
});
export const ids = (values: readonly number[]): ArrayPod => array('Id', values.map(id));
export const ints = (values: readonly number[]): ArrayPod => array('Int', values.map(int));
export const floats = (values: readonly number[]): ArrayPod => array('Float', values.map(float));

export function choice(kind: ChoicePod['choice'], preferred: ScalarPod, ...rest: ScalarPod[]): ChoicePod {
  return { type: 'Choice', choice: kind, itemType: preferred.type, items: [preferred, ...rest] };
}
export const range = (preferred: ScalarPod, min: ScalarPod, max: ScalarPod): ChoicePod =>
  choice('Range', preferred, min, max);
export const intRange = (preferred: number, min: number, max: number): ChoicePod =>
  range(int(preferred), int(min), int(max));
/** An Enum choice. `alternatives` should hold the preferred value too. */
export const oneOf = (preferred: ScalarPod, alternatives: readonly ScalarPod[]): ChoicePod =>
  choice('Enum', preferred, ...alternatives);
export const flags = (mask: number): ChoicePod => choice('Flags', int(mask));

export const struct = (...fields: Pod[]): StructPod => ({ type: 'Struct', fields });
export const sequence = (controls: readonly PodControl[]): SequencePod => ({
  type: 'Sequence',
  unit: 0,
  controls,
});

/** The values of an object by key. `undefined` leaves a key out, and `flagged` gives one flags. */
export type Values = Readonly<
  Record<number, Pod | { readonly flags: number; readonly value: Pod } | undefined>
>;

export const flagged = (flags: number, value: Pod): { flags: number; value: Pod } => ({ flags, value });

/** The properties come out in the order of their keys. */
export function object(objectType: number, id: number, values: Values = {}): ObjectPod {
  const properties = Object.entries(values).flatMap(([key, value]) =>
    value ? [{ key: Number(key), ...('type' in value ? { flags: 0, value } : value) }] : [],
  );
  return { type: 'Object', objectType, id, properties };
}

/** A copy of an object in which some values are replaced or added. */
export function withValues(base: ObjectPod, values: Values): ObjectPod {
  const changed = object(base.objectType, base.id, values).properties;
  const byKey = new Map([...base.properties, ...changed].map((property) => [property.key, property]));
  return { ...base, properties: [...byKey.values()] };
}
