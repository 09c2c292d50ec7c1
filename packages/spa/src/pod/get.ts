// Typed getters, used as `get.int(format, FormatKey.rate)` or `get.int(somePod)`. With a key they read that
// property of an object. Each looks through a `None` choice, and gives undefined for what is missing or has
// another type.
import type { Fraction, ObjectPod, Pod, PodProperty, Rectangle, ScalarPod } from './types.js';

type Source = Pod | null | undefined;
export type Getter<Value> = (source: Source, key?: number) => Value | undefined;

/** A property as it is, with its flags and any choice. */
export function property(source: Source, key: number): PodProperty | undefined {
  return source?.type === 'Object' ? source.properties.find((entry) => entry.key === key) : undefined;
}

/** The POD itself, whatever its type. */
export const value: Getter<Pod> = (source, key) => {
  const pod = key === undefined ? source : property(source, key)?.value;
  return pod?.type === 'Choice' && pod.choice === 'None' ? pod.items[0] : (pod ?? undefined);
};

/** The default of any choice, or else the POD itself: `get.int(get.preferred(format, FormatKey.rate))`. */
export const preferred: Getter<Pod> = (source, key) => {
  const pod = value(source, key);
  return pod?.type === 'Choice' ? pod.items[0] : pod;
};

function getter<Value>(pick: (pod: Pod) => Value | undefined): Getter<Value> {
  return (source, key) => {
    const pod = value(source, key);
    return pod && pick(pod);
  };
}

function numbers(itemType: ScalarPod['type']): Getter<number[]> {
  return getter((pod) =>
    pod.type === 'Array' && (pod.itemType === itemType || pod.items.length === 0)
      ? pod.items.map((item) => number(item) ?? 0)
      : undefined,
  );
}

export const bool: Getter<boolean> = getter((pod) => (pod.type === 'Bool' ? pod.value : undefined));
export const id: Getter<number> = getter((pod) => (pod.type === 'Id' ? pod.value : undefined));
export const int: Getter<number> = getter((pod) => (pod.type === 'Int' ? pod.value : undefined));
export const long: Getter<bigint> = getter((pod) => (pod.type === 'Long' ? pod.value : undefined));
export const float: Getter<number> = getter((pod) => (pod.type === 'Float' ? pod.value : undefined));
export const double: Getter<number> = getter((pod) => (pod.type === 'Double' ? pod.value : undefined));
export const string: Getter<string> = getter((pod) => (pod.type === 'String' ? pod.value : undefined));
export const bytes: Getter<Uint8Array> = getter((pod) => (pod.type === 'Bytes' ? pod.value : undefined));
export const rectangle: Getter<Rectangle> = getter((pod) =>
  pod.type === 'Rectangle' ? pod.value : undefined,
);
export const fraction: Getter<Fraction> = getter((pod) => (pod.type === 'Fraction' ? pod.value : undefined));
export const fd: Getter<number> = getter((pod) => (pod.type === 'Fd' ? pod.value : undefined));
/** The fields of a Struct. */
export const struct: Getter<readonly Pod[]> = getter((pod) =>
  pod.type === 'Struct' ? pod.fields : undefined,
);
export const object: Getter<ObjectPod> = getter((pod) => (pod.type === 'Object' ? pod : undefined));

/** A value of any numeric type. */
export const number: Getter<number> = getter((pod) =>
  'value' in pod && (typeof pod.value === 'number' || typeof pod.value === 'bigint')
    ? Number(pod.value)
    : undefined,
);

export const ids: Getter<number[]> = numbers('Id');
export const ints: Getter<number[]> = numbers('Int');
export const floats: Getter<number[]> = numbers('Float');

/** A Struct of alternating names and values, such as the `params` of Props. A leading count is skipped. */
export const pairs: Getter<Map<string, Pod>> = getter((pod) => {
  if (pod.type !== 'Struct') return undefined;
  const entries = new Map<string, Pod>();
  for (let index = pod.fields[0]?.type === 'Int' ? 1 : 0; index < pod.fields.length; index += 2) {
    const name = string(pod.fields[index]);
    const field = pod.fields[index + 1];
    if (name !== undefined && field) entries.set(name, field);
  }
  return entries;
});
